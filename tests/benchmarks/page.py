"""Run the whole benchmark, and write its tables into docs/performance.md. It takes about two hours.

    python tests/benchmarks/page.py --programs DIR --other OTHER_ENVIRONMENT/bin/python --keep FOLDER

Each `<!-- run: COMMAND -->` of the page is a script of this folder, whose output replaces the text up to the
next `<!-- end -->`. In a command, PEERS is DIR, OTHER is the other install, and KEPT is FOLDER. The folder
also keeps each output, so a run that was interrupted goes on from there. Give each new run an empty one.
"""

import argparse
import hashlib
import re
import shlex
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
BLOCK = re.compile(r"(?s)(<!-- run: (.*?) -->\n).*?(?=<!-- end -->)")


def output_of(command, options):
    kept = options.keep / f"{hashlib.sha256(command.encode()).hexdigest()[:12]}.md"
    if not kept.exists():
        places = {"PEERS": options.programs, "OTHER": options.other, "KEPT": options.keep}
        script, *arguments = (
            re.sub("|".join(places), lambda name: str(places[name[0]].absolute()), word)
            for word in shlex.split(command)
        )
        print(command, file=sys.stderr, flush=True)
        process = subprocess.run(
            [sys.executable, HERE / script, *arguments], cwd=options.page.parent, stdout=subprocess.PIPE
        )
        if process.returncode:
            sys.exit(f"this command failed, so the page is unchanged: {command}")
        kept.write_bytes(process.stdout)
    return kept.read_text(encoding="utf-8").strip()


def unpadded(text):
    return re.sub(r"(?m)^\|.*", lambda line: re.sub("-{4,}", "---", re.sub("  +", " ", line[0])), text)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--programs", type=Path, required=True, metavar="DIR", help="the folder of peers")
    parser.add_argument("--other", type=Path, required=True, help="the interpreter of another install")
    parser.add_argument("--keep", type=Path, required=True, metavar="FOLDER")
    parser.add_argument("--page", type=Path, default=HERE.parents[1] / "docs" / "performance.md")
    options = parser.parse_args()
    options.keep.mkdir(exist_ok=True)

    def filled(block):
        output = unpadded(output_of(block[2], options))
        return f"{block[1]}\n{output}\n\n" if output else block[1]

    options.page.write_text(BLOCK.sub(filled, options.page.read_text(encoding="utf-8")), encoding="utf-8")


if __name__ == "__main__":
    main()
