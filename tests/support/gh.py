"""Stands in for the commands of GitHub's `gh` that the workflows use. Its state is in $STAND_IN."""

import json
import os
import subprocess
import sys
from pathlib import Path

FIRST = {
    "issues": [],
    "labels": [],
    "comments": [
        {"id": 1, "user": {"type": "Bot"}, "body": "Coverage"},
        {"id": 2, "user": {"type": "User"}, "body": "<!-- cspbench --> quoted"},
    ],
}


def act(state, words):  # noqa: C901
    def option(name):
        return words[words.index(name) + 1]

    def select(rows):
        subprocess.run(["jq", "-r", option("--jq")], input=json.dumps(rows), text=True, check=True)

    issues, comments = state["issues"], state["comments"]
    match words:
        case ["label", "create", name, "--force"]:
            state["labels"].append(name)
        case ["issue", "list", "--label", label, "--state", wanted, "--json", "number", "--jq", _]:
            select([i for i in issues if (i["label"], i["state"]) == (label, wanted)])
        case ["issue", "create", "--label", label, "--title", _, "--body-file", file]:
            assert label in state["labels"]
            body = Path(file).read_text()
            issues.append(
                {"number": len(issues) + 1, "label": label, "state": "open", "body": body}
            )
        case ["issue", "edit", number, "--body-file", file]:
            issues[int(number) - 1]["body"] = Path(file).read_text()
        case ["issue", "close", number, "--comment", text]:
            issues[int(number) - 1] |= {"state": "closed", "comment": text}
        case ["api", "--paginate", "repos/a/b/issues/7/comments", "--jq", _]:
            select(comments)
        case ["api", "--silent", "--method", method, path, "--field", field]:
            body = Path(field.removeprefix("body=@")).read_text()
            if (method, path) == ("POST", "repos/a/b/issues/7/comments"):
                comments.append({"id": len(comments) + 1, "user": {"type": "Bot"}, "body": body})
            else:
                assert method == "PATCH"
                comments[int(path.removeprefix("repos/a/b/issues/comments/")) - 1]["body"] = body
        case _:
            sys.exit(f"unknown command: {words}")


if __name__ == "__main__":
    file = Path(os.environ["STAND_IN"])
    state = json.loads(file.read_text()) if file.exists() else FIRST
    act(state, sys.argv[1:])
    file.write_text(json.dumps(state))
