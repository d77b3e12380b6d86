"""An ontology beside its OWL 2 RL part, without any data."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from owlbound.completeness.misses import MAX_STEPS, Misses
from owlbound.completeness.rl import split
from owlbound.model.axioms import Axiom
from owlbound.normalize import shapes as sh
from owlbound.normalize.influence import EQUALITY
from owlbound.rewrite.limits import Budget, LimitError
from owlbound.rewrite.ontology import Ontology, Piece, is_data
from owlbound.rewrite.patterns import Pattern, minimal, subsumes
from owlbound.rewrite.program import to_datalog
from owlbound.rewrite.query import Question
from owlbound.rewrite.saturate import saturate
from owlbound.rewrite.shrink import Goal, simplify
from owlbound.rewrite.theory import THING, Name, Step, Theory
from owlbound.syntax.profiles import in_rl

MAX_SHOWN = 20


@dataclass(frozen=True)
class Suspects:
    """Data on which RL may miss an answer, smallest first."""

    patterns: list[Pattern]
    obstacles: list[Axiom]
    """Axioms that may cause misses which are not listed."""
    limit: str | None = None
    """The limit that cut the list short. With neither, any miss is on data that matches a pattern."""


class Comparison:
    def __init__(self, axioms: Iterable[Axiom]) -> None:
        self._wholes = {part: axiom for axiom in axioms if not is_data(axiom) for part in split(axiom)}
        self.rl_axioms = dict.fromkeys(filter(in_rl, self._wholes), "")
        self.ontology = ontology = Ontology(self._wholes)
        self._rl = ontology.theory(self._in_rl)

        # A piece of RL beyond ELHI, such as transitivity, needs no analysis if only RL feeds it: it then
        # meets nothing unnamed, and the engine draws all its conclusions. They count as data.
        self._tainted = ontology.downstream(piece for piece in ontology.pieces if not self._in_rl(piece))
        beyond = [piece for piece in ontology.pieces if not piece.elhi]
        settled = {piece for piece in beyond if self._in_rl(piece) and self._tainted.isdisjoint(piece.reads)}
        self._stored = frozenset(
            ontology.name(each) for piece in settled for each in piece.writes if each > 0
        )
        self._obstacles = {
            piece for piece in beyond if piece not in settled and not isinstance(piece.shape, sh.Union)
        }
        self._theory = ontology.theory(lambda piece: piece not in settled)
        self._strengthen(self._theory)

    def suspects(self, question: Question) -> Suspects:
        ontology = self.ontology
        upstream = ontology.upstream(ontology.predicates(question.names()))
        if all(map(self._in_rl, upstream)):
            return Suspects([], [])
        pieces = [piece for piece in upstream if piece in self._obstacles]
        pieces += ontology.value_makers(question.inspected(ontology.vocabulary), self._theory.roles)
        obstacles = self._axioms_of(pieces)
        try:
            return self._suspects(question, obstacles)
        except LimitError as error:
            return Suspects([], obstacles, str(error))

    def base(self, names: Iterable[Name]) -> tuple[set[Name], Suspects]:
        """The names for which RL is shown to be complete, and what ruled out others wholesale."""
        ontology, vocabulary = self.ontology, self.ontology.vocabulary
        doubtful = ontology.downstream(self._obstacles)
        if EQUALITY in doubtful:
            pieces = [piece for piece in ontology.upstream([EQUALITY]) if piece in self._obstacles]
            return set(), Suspects([], self._axioms_of(pieces))
        base = {*names} - {*map(ontology.name, doubtful)}
        base -= {
            name
            for name in base
            if vocabulary.is_data(name) and ontology.value_makers([name], self._theory.roles)
        }
        # Nothing unnamed gives an edge to a named individual, so only classes are left to check.
        classes = sorted(
            base & {name for name in map(ontology.name, self._tainted) if vocabulary.is_class(name)}
        )
        try:
            misses = Misses(saturate(self._theory, classes), self._rl, self._stored)
            misses.complete_classes(classes)
        except LimitError as error:
            return base.difference(classes), Suspects([], [], str(error))
        return base.difference(name for name in classes if not misses.has_none(name)), Suspects([], [])

    def _suspects(self, question: Question, obstacles: list[Axiom]) -> Suspects:
        program = to_datalog(question, self._theory, self._stored)
        misses = Misses(program.rules, self._rl, self._stored)
        misses.complete_classes(atom[0] for goal in program.goals for atom in goal.atoms)
        budget = Budget(MAX_STEPS, "comparing the misses of the query")
        found = [
            misses.of(goal, lambda derived: subsumes(question.pattern, derived, budget))
            for goal in program.goals
        ]
        patterns = minimal((pattern for missed, _ in found for pattern in missed), budget)
        patterns.sort(key=lambda pattern: len(pattern.atoms))
        # The first few may be shown to the user, so they lose the facts that RL would derive anyway.
        shown = [simplify(Goal(pattern, frozenset()), self._rl).pattern for pattern in patterns[:MAX_SHOWN]]
        shown = sorted(dict.fromkeys(shown), key=lambda pattern: len(pattern.atoms))
        suspects = Suspects(shown + patterns[MAX_SHOWN:], obstacles)
        if all(whole for _, whole in found):
            return suspects
        return replace(suspects, limit="the ways in which RL could miss an answer are too many to list")

    def _axioms_of(self, pieces: Iterable[Piece]) -> list[Axiom]:
        return list(dict.fromkeys(self._wholes.get(part, part) for piece in pieces for part in piece.sources))

    def _in_rl(self, piece: Piece) -> bool:
        return any(axiom in self.rl_axioms for axiom in piece.sources)

    def _strengthen(self, theory: Theory) -> None:
        """Reads "or" as "and", which on consistent data loses no answer (Zhou et al., 2015)."""
        ontology = self.ontology
        for piece in ontology.pieces:
            match piece.shape:
                case sh.Union(sub, left, right):
                    for option in left, right:
                        theory.imply([ontology.name(sub)], ontology.name(option))
                case sh.AtMost(sub, 1, role, sh.THING) if (
                    piece in self._obstacles and EQUALITY in piece.writes
                ):
                    # The only successor is the child. This proves nothing, but leads to counterexamples.
                    counted = ontology.role(role)
                    for trigger, generated, filler in list(theory.generators):
                        if filler != THING and counted in theory.roles.above(generated):
                            theory.steps.add(
                                Step(-counted, theory.all_of([trigger, ontology.name(sub)]), filler)
                            )
