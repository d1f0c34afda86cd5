"""The papers behind the models, recomputed for ``orthobar reproduce``.

Each paper is a module with a `report.Paper`. Its physics comes from the public interface alone, and
the printed numbers from ``data/papers``.
"""
