"""The base of everything that can be named by a spec."""

import inspect
from typing import Any, ClassVar, Literal, get_origin

from pydantic import BaseModel, ConfigDict, ValidationInfo, field_validator

from solver.specs.syntax import join_spec


class Spec(BaseModel):
    """A subclass's fields are its parameters, and its docstring is its line in `cspbench list`."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    name: ClassVar[str]
    # A bare path that ends in one of these stands for this spec with that path as its `bare_key`.
    suffixes: ClassVar[tuple[str, ...]] = ()
    bare_key: ClassVar[str] = "file"
    # Parameters whose value in a suite is a list or a table, which does not expand.
    whole_lists: ClassVar[tuple[str, ...]] = ()

    @classmethod
    def matched_ending(cls, path: str) -> int:
        """The length of its longest suffix that the path ends in, or 0."""
        return max((len(s) for s in cls.suffixes if path.lower().endswith(s.lower())), default=0)

    @classmethod
    def parameter_names(cls) -> list[str]:
        """In canonical order: a class's own parameters, then those it inherits or overrides."""
        declared = [key for base in cls.__mro__ for key in inspect.get_annotations(base)]
        names = [key for key in dict.fromkeys(declared[::-1]) if key in cls.model_fields][::-1]
        return [cls.model_fields[name].alias or name for name in names]

    @classmethod
    def attribute_of(cls, key: str) -> str:
        """A parameter has an alias where a method has its name."""
        return next((name for name, field in cls.model_fields.items() if field.alias == key), key)

    def parameters(self) -> dict[str, Any]:
        """Every parameter that has a value, defaults included."""
        values = {key: getattr(self, self.attribute_of(key)) for key in self.parameter_names()}
        values |= sorted((self.model_extra or {}).items())
        return {key: value for key, value in values.items() if value is not None}

    def __str__(self) -> str:
        """The canonical spelling, which leaves out defaults."""
        fields = {field.alias or name: field for name, field in type(self).model_fields.items()}
        chosen = {
            k: v for k, v in self.parameters().items() if k not in fields or v != fields[k].default
        }
        return join_spec(self.name, chosen)

    @field_validator("*", mode="before")
    @classmethod
    def _tidy(cls, value: Any, info: ValidationInfo) -> Any:
        annotation = cls.model_fields[str(info.field_name)].annotation
        if isinstance(value, bool) and annotation is not bool:
            raise ValueError("true and false are not values of this key")
        if isinstance(value, str) and get_origin(annotation) is Literal:
            return value.lower()
        if isinstance(value, str) and annotation in (int, int | None):
            return _expand_exponent(value)
        return value


def _expand_exponent(text: str) -> int | str:
    """Lets a large count be written as 1e6."""
    digits, _, exponent = text.lower().partition("e")
    if digits.isdecimal() and exponent.isdecimal() and len(digits) < 20 and len(exponent) < 3:
        return int(digits) * int(10 ** int(exponent))
    return text
