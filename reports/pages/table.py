"""A row for each search and a column for each configuration. assets/matrix.js draws it."""

from reports.page import Focus, Page, Panel
from reports.runs import data_name
from reports.source import Row, Source


def page(focus: Focus, standings: Source, campaigns: list[Row], objections: list[Panel]) -> Page:
    own = focus.campaign
    beside = own["baseline_id"] if own["side"] else None
    data = {
        "campaigns": [
            [data_name(c["campaign_id"]), c["campaign_id"], _title(c)] for c in campaigns
        ],
        # The base of a `versus` goes on the left.
        "chosen": [beside, own["campaign_id"]] if beside else [own["campaign_id"], None],
    }
    note = "Click a cell for its runs' evidence, output and counters, or a heading to sort. "
    note += "Times are CPU seconds. The best time or objective of a row is green."
    empty = None if standings.rows or len(campaigns) > 1 else "No search has ended yet."
    panel = Panel("Every result", standings, note, empty, chart=("matrix", data))
    loads = [data_name(number) for number in data["chosen"] if number]
    return Page("table", "Table", [panel, *objections], loads=loads)


def _title(campaign: Row) -> str:
    commit = campaign["git_commit"] and campaign["git_commit"][:7]
    facts = (campaign["side"], campaign["label"], commit, campaign["started_at"][:10])
    return f"{campaign['campaign_id']}: {campaign['suite']} ({', '.join(filter(None, facts))})"
