"""YAML in which every value stays text and a repeated key is an error.

`yaml.safe_load` would make 02134 into 1116, and a price into a float.
"""

from typing import Any

import yaml

from core.refusals import Refusal


class BadYaml(Refusal):
    pass


class _Loader(getattr(yaml, "CBaseLoader", yaml.BaseLoader)):  # type: ignore[misc]
    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> Any:
        seen = set()
        for key, _ in node.value:
            if str(key.value) in seen:
                raise yaml.MarkedYAMLError(problem=f"“{key.value}” is given twice", problem_mark=key.start_mark)
            seen.add(str(key.value))
        return super().construct_mapping(node, deep)


def read_yaml(text: str, name: str) -> Any:
    try:
        return yaml.load(text, _Loader)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise BadYaml(f"{name}{line}: {error.problem}.") from None
    except yaml.YAMLError:
        raise BadYaml(f"{name} is not a YAML file.") from None
