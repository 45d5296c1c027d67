"""The plugins in the box. Each folder is one, and its `__init__.py` has its hooks.

They import the rest of the core by its public names alone, as any other plugin does.
"""
