"""Methods and families of sections as a reader meets them: in words, with the id second."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import pandas as pd

from sidesway.reports.wording import capital


@dataclass(frozen=True)
class Names:
    """The words for each id. An id that has none is shown as it is."""

    methods: Mapping[str, str] = field(default_factory=dict)
    families: Mapping[str, str] = field(default_factory=dict)

    def method(self, name: str) -> str:
        return f"{self.methods[name]} ({name})" if name in self.methods else name

    def family(self, name: str) -> str:
        return f"{capital(self.families[name])} ({name})" if name in self.families else name

    def pair(self, family: str, method: str) -> str:
        """The title of one family's table or figure under one method."""
        if family in self.families and method in self.methods:
            return f"{capital(self.families[family])}: {self.methods[method]} ({family}, {method})"
        return f"{family}, {method}"

    def spelt_out(self, table: pd.DataFrame) -> pd.DataFrame:
        """The table with words in its columns `method` and `family`, for a page, where a cell can wrap."""
        columns = {"method": self.method, "family": self.family}
        return table.assign(**{name: table[name].map(words) for name, words in columns.items() if name in table})

    def key(self, table: pd.DataFrame) -> str:
        """A line for each id in the table, to go beneath it where there is no room for words in the cells."""
        known = {"method": self.methods, "family": self.families}
        return "\n".join(
            f"{name}: {words[name]}."
            for column, words in known.items()
            for name in dict.fromkeys(table.get(column, ()))
            if name in words
        )


IDS_ONLY = Names()
