"""Tells whether a student has changed the code of a file."""

import ast
import hashlib
import warnings


def fingerprint(source: str) -> str:
    """Ignores layout, comments and docstrings. It is empty for code that Python cannot read."""
    try:
        with warnings.catch_warnings(action="ignore"):
            outline = _outline(ast.parse(source))
    except (SyntaxError, ValueError, RecursionError):
        return ""
    return hashlib.sha256(ascii(outline).encode()).hexdigest()[:16]


def _outline(node: object) -> object:
    """Unlike `ast.dump`, this leaves out the empty fields that new versions of Python add."""
    if isinstance(node, list):
        return [_outline(item) for item in node if not _is_docstring(item)]
    if isinstance(node, ast.AST):
        fields = [(name, _outline(value)) for name, value in ast.iter_fields(node)]
        return type(node).__name__, sorted(f for f in fields if f[1] not in (None, []))
    return node


def _is_docstring(node: object) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
