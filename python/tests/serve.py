"""Runs each JSON string of its input as statements, and answers with their output and their exception."""

import contextlib
import io
import json
import sys


def main():
    names = {}
    for line in sys.stdin:
        output, exception = io.StringIO(), None
        try:
            with contextlib.redirect_stdout(output):
                exec(json.loads(line), names)  # noqa: S102
        except Exception as error:  # noqa: BLE001
            exception = [type(error).__name__, str(error)]
        print(json.dumps([output.getvalue(), exception]), flush=True)


if __name__ == "__main__":
    main()
