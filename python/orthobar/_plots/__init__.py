"""Diagrams, one module for each. They are drawn without pyplot, so no display is needed."""
