"""Prints what xknx decodes from payloads of each of its types: the id, the payload in hex, and JSON or `invalid`."""

import json
import math
import random
from enum import Enum
from typing import Any

from xknx.dpt import DPTArray, DPTBase, DPTBinary
from xknx.exceptions import ConversionError, CouldNotParseTelegram


def payloads(codec: type[DPTBase]) -> list[bytes]:
    if codec.payload_type is DPTBinary:
        return [bytes([value]) for value in range(1 << codec.payload_length)]
    length, chance = codec.payload_length, random.Random(f"{codec.dpt_main_number}.{codec.dpt_sub_number}")
    edges = [bytes([first] + [rest] * (length - 1)) for first in (0, 0x7F, 0x80, 0xFF) for rest in (0, 0xFF)]
    single_bits = [(1 << bit).to_bytes(length) for bit in range(8 * length)]
    # Small octets are more often valid in types that have several fields.
    small = [bytes(chance.randrange(1, 13) for _ in range(length)) for _ in range(4)]
    return edges + single_bits + small + [chance.randbytes(length) for _ in range(8)] + [bytes(length + 1)]


def plain(value: Any) -> Any:
    if hasattr(value, "as_dict"):
        return {name: plain(field) for name, field in value.as_dict().items()}
    if isinstance(value, Enum):
        return {"name": value.name.lower(), "value": value.value}
    if isinstance(value, float) and not math.isfinite(value):
        return json.dumps(value)
    return value


for codec in DPTBase.dpt_class_tree():
    main, sub = codec.dpt_main_number, codec.dpt_sub_number
    if main is None or not codec.has_distinct_dpt_numbers():
        continue
    for octets in payloads(codec):
        payload = DPTBinary(octets[0]) if codec.payload_type is DPTBinary else DPTArray(octets)
        try:
            decoded = json.dumps(plain(codec.from_knx(payload)))
        except (ConversionError, CouldNotParseTelegram):
            decoded = "invalid"
        print(main if sub is None else f"{main}.{sub:03}", octets.hex(), decoded)
