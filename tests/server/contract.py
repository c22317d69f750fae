"""A daemon whose every reply is checked against schema/openapi.json."""

import fnmatch
import json
import re
import sys
from typing import Any

from tests.support.programs import ROOT, Daemon, Json, Reply

sys.path.append("/usr/lib/python3/dist-packages")  # Debian's jsonschema, where python3 is not Debian's
from jsonschema import Draft202012Validator  # noqa: E402


def bundle() -> Json:
    """The three files as one document, since each version of jsonschema resolves files in its own way."""
    text = (ROOT / "schema/openapi.json").read_text()
    document: Json = json.loads(re.sub(r'"(\w+)\.schema\.json"', r'"#/\1"', text))
    for name in ("problem", "result"):
        text = (ROOT / f"schema/{name}.schema.json").read_text()
        document[name] = json.loads(text.replace('"#/', f'"#/{name}/'))
        del document[name]["$schema"]
    return document


DESCRIPTION = bundle()


def validate(value: Any, schema: Json) -> None:
    Draft202012Validator(DESCRIPTION | schema).validate(value)


def check_reply(method: str, path: str, reply: Reply) -> None:
    template = re.sub(r"^/v1/jobs/[^/]+", "/v1/jobs/{id}", path.partition("?")[0])
    if reply.status >= 400:
        response = DESCRIPTION["components"]["responses"]["Error"]
    else:
        response = DESCRIPTION["paths"][template][method.lower()]["responses"][str(reply.status)]
    if "content" not in response:
        assert not reply.body, reply
        return
    sent = reply.headers.get_content_type()
    schemas = [entry["schema"] for pattern, entry in response["content"].items() if fnmatch.fnmatch(sent, pattern)]
    assert schemas, f"{method} {template} is not described as giving {sent}"
    validate(reply.json if sent.endswith("json") else reply.body.decode(errors="replace"), schemas[0])


class CheckedDaemon(Daemon):
    def call(self, method: str, path: str, body: Any = None, **headers: str) -> Reply:
        reply = super().call(method, path, body, **headers)
        if method not in ("HEAD", "OPTIONS"):
            check_reply(method, path, reply)
        return reply
