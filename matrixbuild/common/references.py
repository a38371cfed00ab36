"""Handing a named tuple to a kernel's subroutines as one pointer.

Numba passes a tuple field by field, and an array as seven words or more. With dozens of arrays,
that copying takes longer than a small subroutine's work, and slows compiling too.
"""

from typing import Any, TypeVar

from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    infer_getattr,
    lower_builtin,
    lower_getattr_generic,
    models,
    register_model,
    type_callable,
)

Fields = TypeVar("Fields", bound=tuple[Any, ...])


def by_reference(fields: Fields) -> Fields:
    """In a kernel, the result is read by name only, and must not outlive the calling function."""
    return fields


class Reference(types.Type):  # type: ignore[misc]
    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(name=f"Reference({target})")

    def type_of(self, field: str) -> Any:
        """A named tuple within is a reference too."""
        found = self.target.types[self.target.fields.index(field)]
        return Reference(found) if isinstance(found, types.BaseNamedTuple) else found


@register_model(Reference)
class _Pointer(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, known: Any, reference: Reference) -> None:
        super().__init__(known, reference, known[reference.target].get_value_type().as_pointer())


@infer_getattr
class _FieldTypes(AttributeTemplate):  # type: ignore[misc]
    key = Reference

    def generic_resolve(self, reference: Reference, field: str) -> Any:
        return reference.type_of(field) if field in reference.target.fields else None


@type_callable(by_reference)
def _type_of_call(_: Any) -> Any:
    return lambda fields: Reference(fields)


@lower_builtin(by_reference, types.BaseNamedTuple)
def _store(_context: Any, builder: Any, _signature: Any, arguments: list[Any]) -> Any:
    return cgutils.alloca_once_value(builder, arguments[0])


@lower_getattr_generic(Reference)
def _load(_context: Any, builder: Any, reference: Reference, pointer: Any, field: str) -> Any:
    address = cgutils.gep_inbounds(builder, pointer, 0, reference.target.fields.index(field))
    return address if isinstance(reference.type_of(field), Reference) else builder.load(address)
