"""Readers of the files that people bring: tables, ThermoML, and other programs' parameters."""
