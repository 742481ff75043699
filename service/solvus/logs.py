"""The log: a line for each record, on standard error, with the id of the request in hand."""

import json
import logging
import sys
import time
from contextvars import ContextVar
from functools import lru_cache
from typing import Any

import orjson

REQUEST_ID: ContextVar[str | None] = ContextVar("request_id", default=None)


class Event:
    """A message that is logged at every request, with fields that change.

    `Logger.log` would each time look up the caller, the thread and the process. Here that is done
    once, so make it in the process that logs it.
    """

    def __init__(self, logger: logging.Logger, message: str) -> None:
        self._logger = logger
        self._records = {
            level: vars(logging.LogRecord(logger.name, level, "", 0, message, None, None))
            for level in (logging.INFO, logging.WARNING)
        }

    def log(self, level: int, fields: dict[str, Any]) -> None:
        if self._logger.isEnabledFor(level):
            record = logging.LogRecord.__new__(logging.LogRecord)
            record.__dict__ = self._records[level].copy()
            record.created = now = time.time()
            record.msecs, record.fields = now % 1 * 1000, fields
            self._logger.handle(record)


def _fields(record: logging.LogRecord) -> dict[str, Any]:
    fields, request_id = getattr(record, "fields", {}), REQUEST_ID.get()
    return {**fields, "request_id": request_id} if request_id else fields


@lru_cache(maxsize=1)
def _utc(second: int) -> str:
    return time.strftime("%Y-%m-%dT%H:%M:%S", time.gmtime(second))


def _dumps(line: dict[str, Any]) -> str:
    """As `json.dumps` writes a flat object. orjson is much quicker, but escapes less."""
    try:
        text = orjson.dumps(line, option=orjson.OPT_INDENT_2).replace(b"\n ", b"").decode()
    except orjson.JSONEncodeError:
        return json.dumps(line)
    return f"{{{text[2:-2]}}}" if text.isascii() and "\x7f" not in text else json.dumps(line)


class JsonLines(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": f"{_utc(int(record.created))}.{int(record.msecs):03}+00:00",
            "level": record.levelname.lower(),
            "logger": record.name,
            "process": record.process,
            "message": record.getMessage(),
            **_fields(record),
        }
        if record.exc_info:
            line["exception"] = self.formatException(record.exc_info)
        return _dumps(line)


class PlainLines(logging.Formatter):
    def formatMessage(self, record: logging.LogRecord) -> str:  # noqa: N802
        # As JSON, a caller's text can neither start a line nor steer the terminal.
        fields = (f"{name}={json.dumps(it)}" for name, it in _fields(record).items())
        clock = self.formatTime(record, "%H:%M:%S")
        return " ".join([clock, f"{record.levelname.lower():7}", record.message, *fields])


class _StandardError(logging.StreamHandler):  # type: ignore[type-arg]
    """It does what its parent does, without the layers of calls. No line waits in a buffer."""

    formatter: logging.Formatter
    lock: Any

    def handle(self, record: logging.LogRecord) -> bool:
        try:
            line = self.formatter.format(record) + "\n"
            with self.lock:
                self.stream.write(line)
                self.stream.flush()
        except Exception:
            self.handleError(record)
        return True


def log_config(log_format: str, level: str) -> dict[str, Any]:
    """For `logging.config.dictConfig`, which uvicorn calls in each worker."""
    is_plain = log_format == "text" or (log_format == "auto" and sys.stderr.isatty())
    return {
        "version": 1,
        "disable_existing_loggers": False,
        "formatters": {"lines": {"()": PlainLines if is_plain else JsonLines}},
        "handlers": {"stderr": {"()": _StandardError, "formatter": "lines"}},
        # Other libraries' lesser records may hold SQL, and are of no use to whoever runs Solvus.
        "root": {"handlers": ["stderr"], "level": "WARNING"},
        "loggers": {name: {"level": level.upper()} for name in ("solvus", "uvicorn")},
    }
