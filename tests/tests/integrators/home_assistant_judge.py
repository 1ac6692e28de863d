"""Has Home Assistant read each YAML file that is named, and prints the names of the entities of each as JSON."""

import json
import sys

from homeassistant.components.knx import CONFIG_SCHEMA
from homeassistant.util.yaml import load_yaml_dict

# The keys from which Home Assistant makes the id of an entity. It drops the second entity with one id.
ID_KEYS: dict[str, list[str]] = {
    "light": ["address"],
    "switch": ["address"],
    "cover": ["move_long_address", "position_address"],
    "climate": ["temperature_address", "target_temperature_state_address", "target_temperature_address"],
    "sensor": ["state_address"],
    "binary_sensor": ["state_address"],
    "scene": ["address", "scene_number"],
}


def names(path: str) -> list[str]:
    platforms = CONFIG_SCHEMA(load_yaml_dict(path))["knx"]
    entities = [(platform, entity) for platform in ID_KEYS for entity in platforms.get(platform, [])]
    ids = {(platform, *(str(entity.get(key)) for key in ID_KEYS[platform])) for platform, entity in entities}
    assert len(ids) == len(entities), f"{path}: two entities have one id"
    return [entity["name"] for _, entity in entities]


print(json.dumps([names(path) for path in sys.argv[1:]]))
