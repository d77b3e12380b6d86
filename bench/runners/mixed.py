"""owlbound on queries of both semantics, with the knowledge base loaded once."""

import json
import sys
from pathlib import Path

from owlbound import Reasoner


def main(plan_file: str) -> None:
    plan = json.loads(Path(plan_file).read_text())
    options = {name: plan[name] for name in ("imports", "stages", "timeout")}
    with Reasoner(*plan["sources"], **options) as reasoner:
        for name, text, semantics in plan["queries"]:
            with open(f"{name}.json", "wb") as output:
                reasoner.query(text, semantics=semantics).write(output, "json")


if __name__ == "__main__":
    main(sys.argv[1])
