"""Derives a notice's colours from the company's."""

DEFAULT_COLOUR = "#0b4f7c"
_CONTRAST = 5.5  # WCAG asks for 4.5 against white, and the tinted backgrounds take some of it.


def _luminance(channels: list[float]) -> float:
    linear = [c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in channels]
    return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2]


def _hex(channels: list[float]) -> str:
    return "#" + "".join(f"{round(255 * channel):02x}" for channel in channels)


def palette(colour: str) -> dict[str, str]:
    """Returns the colour as `brand`, darkened until it is readable as `ink`, and paled as `tint`."""
    brand = ink = [int(colour[at : at + 2], 16) / 255 for at in (1, 3, 5)]
    while 1.05 / (_luminance(ink) + 0.05) < _CONTRAST:
        ink = [channel * 0.95 for channel in ink]
    return {"brand": colour, "ink": _hex(ink), "tint": _hex([1 - 0.09 * (1 - channel) for channel in brand])}
