"""The bundled fluids, and the real ones that they stand for."""
