"""Collects everything wrong or suspect in an input, so that the user sees it all at once."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from fuzzygen.support.arrays import Ints
from fuzzygen.support.errors import InputError
from fuzzygen.support.questions import Question, UserAnswer
from fuzzygen.support.wording import format_count

_SHOWN_OF_A_KIND = 5


@dataclass
class Messages:
    """A collection of messages, grouped by source and kind. Beyond the first few of a group, they are only counted.

    Attributes:
        shown: The first messages of each group, by its source (such as a file) and its kind (such as "blank").
        totals: How many messages each group has, shown or not.
    """

    shown: dict[tuple[str, str], list[str]] = field(default_factory=dict)
    totals: Counter[tuple[str, str]] = field(default_factory=Counter)

    def add(self, source: str, kind: str, message: str) -> None:
        """Add one message."""
        self.add_each(source, kind, [0], lambda _: message)

    def add_each(self, source: str, kind: str, items: Sequence[int] | Ints, describe: Callable[[int], str]) -> None:
        """Add a message for each item. `describe` words one, and is called at once, but only for the few shown."""
        if len(items) == 0:
            return
        messages = self.shown.setdefault((source, kind), [])
        room = _SHOWN_OF_A_KIND - len(messages)
        messages.extend(describe(int(item)) for item in items[:room])
        self.totals[source, kind] += len(items)

    def count_more(self, source: str, kind: str, more: int) -> None:
        """Count so many more messages in a group, without wording them."""
        self.totals[source, kind] += more

    def __len__(self) -> int:
        return self.totals.total()

    def lines(self) -> list[str]:
        """Return the messages in the order of their sources. A group ends with the count of those not shown."""
        lines = []
        for source, kind in sorted(self.shown, key=lambda group: group[0]):
            messages = self.shown[source, kind]
            lines += messages
            hidden = self.totals[source, kind] - len(messages)
            if hidden:
                lines.append(f"{source}: and {hidden:,} more of this kind ({kind}).")
        return lines


@dataclass
class Findings:
    """The errors, warnings and questions that arise while one input is read, with the user's answers.

    Attributes:
        errors: The faults for which the input will be refused.
        warnings: What is suspect, but can be read.
        unused_parts: A line for each file, sheet or block that is no part of any table.
        answers: The user's answers. This and the next two go by `Question.about`.
        questions: The questions that were asked and have no answer.
        answered: A line on what each answer that was used means.
    """

    errors: Messages = field(default_factory=Messages)
    warnings: Messages = field(default_factory=Messages)
    unused_parts: list[str] = field(default_factory=list)
    answers: Mapping[str, UserAnswer] = field(default_factory=dict)
    questions: dict[str, Question] = field(default_factory=dict)
    answered: dict[str, str] = field(default_factory=dict)

    def ask(self, question: Question) -> UserAnswer:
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
        self.ask(Question(about, where, doubt, choices={"yes": assumption}, assumed="yes", cure=cure))

    def all_warnings(self) -> tuple[str, ...]:
        """Return the open questions, and then the warnings."""
        return (*map(str, self.questions.values()), *self.warnings.lines())

    def raise_errors(self) -> None:
        """Raise one `InputError` that lists all the errors so far, if there are any."""
        lines = self.errors.lines()
        if len(lines) == 1:
            raise InputError(lines[0])
        if lines:
            heading = f"{format_count(len(self.errors), 'problem')} in the data:"
            raise InputError("\n- ".join([heading, *lines]))
