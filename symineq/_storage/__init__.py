"""Pickles. Importing this tells `pickle` how to store each public class.

A pickle names one function of the package, ``symineq._unpickle``. Its arguments are a version and
a table of plain values and SymPy objects, so no private class has to stay where it is.

- table: any nest of values as a flat table, and back, with nothing evaluated
- results: what version 1 holds of each public class
- migrations: the pickles of release 0.1.0, which named private classes
"""

from symineq._storage import migrations, results
from symineq._storage.table import unpickle

__all__ = ["migrations", "results", "unpickle"]
