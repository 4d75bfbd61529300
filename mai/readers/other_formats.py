"""What to tell someone who brings a file of a format that cannot be read."""

from mai.domain.problems import InputError, Message

_ADVICE = {
    **dict.fromkeys(("PDF", "Word", "PowerPoint"), "file.document"),
    **dict.fromkeys(("PNG", "JPEG", "GIF"), "file.picture"),
    **dict.fromkeys(("gzip", "7z", "RAR"), "file.archive"),
    "e-Stat JSON": "file.estat_json",
    "shp": "file.lone_shapefile",
}


def refusal(format_name: str) -> InputError:
    advice = Message(_ADVICE.get(format_name, "file.save_as_table"), format=format_name)
    return InputError(Message("file.wrong_format", advice=advice))
