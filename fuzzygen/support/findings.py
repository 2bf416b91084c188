"""Collects everything wrong or suspect in an input, so that the user sees it all at once."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from fuzzygen.support.arrays import Ints
from fuzzygen.support.errors import InputError
from fuzzygen.support.questions import Answer, Question
from fuzzygen.support.wording import count

SHOWN_OF_A_KIND = 5


@dataclass
class Messages:
    """Messages grouped by source and kind. Beyond the first few of a group, they are only counted."""

    shown: dict[tuple[str, str], list[str]] = field(default_factory=dict)
    totals: Counter[tuple[str, str]] = field(default_factory=Counter)

    def add(self, source: str, kind: str, message: str) -> None:
        self.add_each(source, kind, [0], lambda _: message)

    def add_each(self, source: str, kind: str, items: Sequence[int] | Ints, describe: Callable[[int], str]) -> None:
        if len(items):
            group = self.shown.setdefault((source, kind), [])
            group.extend(describe(int(item)) for item in items[: SHOWN_OF_A_KIND - len(group)])
            self.totals[source, kind] += len(items)

    def count_more(self, source: str, kind: str, more: int) -> None:
        self.totals[source, kind] += more

    def __len__(self) -> int:
        return self.totals.total()

    def lines(self) -> list[str]:
        lines = []
        for source, kind in sorted(self.shown, key=lambda group: group[0]):
            lines += self.shown[source, kind]
            if hidden := self.totals[source, kind] - len(self.shown[source, kind]):
                lines.append(f"{source}: and {hidden:,} more of this kind ({kind}).")
        return lines


@dataclass
class Findings:
    """What was found while reading one input, and the answers that the user has given about it."""

    errors: Messages = field(default_factory=Messages)
    warnings: Messages = field(default_factory=Messages)
    passed_over: list[str] = field(default_factory=list)  # files, sheets and blocks that are no part of any table
    answers: Mapping[str, Answer] = field(default_factory=dict)  # by what their questions are about
    questions: dict[str, Question] = field(default_factory=dict)  # those with no answer
    answered: dict[str, str] = field(default_factory=dict)  # what each answer that was used means

    def ask(self, question: Question) -> Answer:
        """Return the user's answer. If there is none, note the question as open and return its assumption."""
        answer = self.answers.get(question.about)
        if isinstance(answer, str) and answer in question.choices:
            self.answered[question.about] = f"{question.about}: {question.choices[answer]}"
            return answer
        if isinstance(answer, float) and question.number:
            self.answered[question.about] = f"{question.about}: {answer:g} is {question.number}"
            return answer
        if question.about in self.questions:
            return question.assumed
        if answer is not None:
            # The files may have changed since it was given, so the question is simply open again.
            message = f'The answer "{answer}" about "{question.about}" does not fit. Write {question.answers_in_words}.'
            self.warnings.add(question.where, "answer", message)
        if not question.assumed:
            self.errors.add(question.where, "question", str(question))
        self.questions[question.about] = question
        return question.assumed

    def confirm(self, about: str, where: str, doubt: str, assumption: str, cure: str) -> None:
        """Ask a question whose only answers are to accept the assumption, or else to change the files."""
        self.ask(Question(about, where, doubt, {"yes": assumption}, "yes", cure))

    def all_warnings(self) -> tuple[str, ...]:
        """Return the open questions, and then the warnings."""
        return (*map(str, self.questions.values()), *self.warnings.lines())

    def raise_errors(self) -> None:
        lines = self.errors.lines()
        if len(lines) == 1:
            raise InputError(lines[0])
        if lines:
            raise InputError("\n- ".join([f"{count(len(self.errors), 'problem')} in the data:", *lines]))
