"""Numbers as messages give them."""


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def by_plane(values: dict[str, float], style: str) -> str:
    return ", ".join(f"{plane.upper()} {value:{style}}" for plane, value in values.items())
