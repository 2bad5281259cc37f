"""What all the models share."""

from collections.abc import Mapping
from typing import Any, Self, TypeVar

from pydantic import BaseModel, ConfigDict, SerializerFunctionWrapHandler, model_serializer


class Frozen(BaseModel):
    """An immutable model that refuses unknown fields and leaves unused ones out of its JSON."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", hide_input_in_errors=True, arbitrary_types_allowed=True
    )

    @model_serializer(mode="wrap")
    def _without_unused(self, dump: SerializerFunctionWrapHandler) -> dict[str, Any]:
        return {name: value for name, value in dump(self).items() if value is not None}

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """A copy with some fields changed. Unlike Pydantic's own, it is validated."""
        copy = super().model_copy(deep=deep)
        if not update:
            return copy
        kept = {name: getattr(copy, name) for name in copy.model_fields_set}
        return type(self)(**{**kept, **update})

    def __setstate__(self, state: dict[Any, Any]) -> None:
        super().__setstate__(state)
        # A pickle from an earlier release lacks the fields that were added since.
        fields = type(self).model_fields
        for name in fields.keys() - self.__dict__.keys():
            self.__dict__[name] = fields[name].get_default(call_default_factory=True)

    def __str__(self) -> str:
        return repr(self)


Model = TypeVar("Model", bound=Frozen)


def unchecked_copy(model: Model, **update: Any) -> Model:
    """A copy with some fields changed, for values that are known to be sound."""
    return BaseModel.model_copy(model, update=update)
