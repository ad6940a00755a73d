"""Python to Gallina, for the small subset in which the core is written.

A NamedTuple or a frozen dataclass becomes a record, `X | None` an option, a union of NamedTuples an
inductive type, and a sequence a list. A function that may raise or loop returns an option, in which
`None` means that it did not return. Whatever is outside the subset is refused: the translation has
no holes.
"""
