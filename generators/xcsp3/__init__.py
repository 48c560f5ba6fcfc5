from generators.formats.xcsp3 import Xcsp3

__all__ = ["Xcsp3"]
