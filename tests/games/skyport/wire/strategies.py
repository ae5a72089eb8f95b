"""Hypothesis strategies for the JSON values that a client might send."""

from hypothesis import settings
from hypothesis import strategies as st

quick = settings(max_examples=40, derandomize=True, deadline=None)
TEXT = st.text("a1 ,:{]\"'\\\n\0å\u2028\U0001f600")
VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | TEXT,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(TEXT, inner, max_size=3),
    max_leaves=5,
)
