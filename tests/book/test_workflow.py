"""The GitHub workflow runs the tests before it publishes, and names no repository."""

import re
from pathlib import Path

import yaml

from bookbuild.site.buttons import binder_address

TEXT = (Path(__file__).parents[2] / ".github/workflows/book.yml").read_text("utf-8")
TEST, INSTALL, DEPLOY = yaml.safe_load(TEXT)["jobs"].values()


def test_a_fork_gets_launch_links_of_its_own():
    fork = {
        "github.server_url": "https://github.com",
        "github.repository": "OWNER/FORK",
        "github.event.repository.default_branch": "term-2",
    }
    repository, branch = (
        re.sub(r"\$\{\{ (\S+) \}\}", lambda found: fork[found[1]], TEST["env"][name])
        for name in ("BOOK_REPOSITORY", "BOOK_BRANCH")
    )
    address = binder_address("https://mybinder.org", repository, branch)
    assert address == "https://mybinder.org/v2/gh/OWNER/FORK/term-2"


def test_only_a_tested_site_from_the_default_branch_is_published():
    *_, tests, upload = TEST["steps"]
    assert (tests["run"], upload["with"]["path"]) == (".ci/run", "_build/html")
    assert INSTALL["steps"][-1]["run"] == "make try-install"
    assert DEPLOY["needs"] == ["test", "install"]
    assert "!= 'pull_request'" in DEPLOY["if"] and "default_branch" in DEPLOY["if"]
