"""Reading instances from files, and writing instances and plans. See docs/files.md."""

from .disk import write_file
from .json_format import result_record
from .reading import Reading, load, read, read_upload
from .saving import save, to_bytes
from .template import template_bytes, template_instance, write_template

__all__ = [
    "Reading",
    "load",
    "read",
    "read_upload",
    "result_record",
    "save",
    "template_bytes",
    "template_instance",
    "to_bytes",
    "write_file",
    "write_template",
]
