"""Python to Gallina, for the small subset in which the core is written.

A NamedTuple or a frozen dataclass becomes a record, `X | None` an option, a union of NamedTuples an
inductive type, and a sequence a list. A function that may raise or loop returns an option, in which
`None` means that it did not return. Whatever is outside the subset is refused: the translation has
no holes. A few accepted forms, such as a function named `end`, fail when Coq reads them. Names are
followed through imports.

- `Number`, `int` and `bool` are reals, integers and booleans. An int is not a `Number`, `int / int`
  is refused, and only a bool is a condition. A `str` is a label, with which nothing can be done.
- A NamedTuple may have methods, properties and one type parameter, and a dataclass properties.
  A `tuple` is a product.
- `if`, `is None`, `isinstance`, `and`, `or`, unpacking, list comprehensions and `[::-1]` become
  `match`, `let`, `flat_map` and `rev`.
- `for` over a list, `range` or `reversed`, `while`, `break` and direct recursion become loops whose
  end must be proved.
- `append` needs a list that is made in the function and not shared.
- `len`, `sum`, `max`, `tuple`, `sorted` by a key, `zip(strict=True)`, `pairwise`, `bisect_right`
  and an index are the functions of `Runtime.v`. A negative index, or a search of a list that is out
  of order, counts as raising.
- `raise`, a division by zero and a loop that never ends give `None`, which each theorem must rule
  out.
"""
