"""Reads files, each after a line with its length, and answers with a line for each.

The answer is `invalid`, or `valid` and then the sort, the start and the end of each statement, call
and binary operation. Offsets count the bytes of the file as UTF-8, with its byte-order mark.
"""

import ast
import io
import itertools
import sys
import tokenize
import warnings

SORTS = {"statement": ast.stmt, "call": ast.Call, "operation": ast.BinOp}


def spans(file, tree):
    encoding, _ = tokenize.detect_encoding(io.BytesIO(file.replace(b"\r", b"\n")).readline)
    lines = file.decode(encoding).encode().splitlines(keepends=True)
    starts = [*itertools.accumulate(map(len, lines), initial=3 * (encoding == "utf-8-sig"))]
    for node in ast.walk(tree):
        for sort, base in SORTS.items():
            if isinstance(node, base):
                yield sort
                yield starts[node.lineno - 1] + node.col_offset
                yield starts[node.end_lineno - 1] + node.end_col_offset


warnings.simplefilter("ignore")
for header in sys.stdin.buffer:
    length, wants_spans = header.split()
    file = sys.stdin.buffer.read(int(length))
    try:
        tree = ast.parse(file)
    except (SyntaxError, ValueError):
        print("invalid", flush=True)
    else:
        print("valid", *(spans(file, tree) if wants_spans == b"true" else []), flush=True)
