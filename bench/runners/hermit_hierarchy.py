"""HermiT's class hierarchy of an ontology, as N-Triples."""

import sys
from pathlib import Path

import jpype

from bench.runners.hermit import new_manager, start_java

_SUBCLASS = "<http://www.w3.org/2000/01/rdf-schema#subClassOf>"


def main(source: str, target: str) -> None:
    start_java()
    ontology = new_manager().loadOntologyFromOntologyDocument(jpype.JClass("java.io.File")(source))
    reasoner = jpype.JClass("org.semanticweb.HermiT.Reasoner")(ontology)
    reasoner.classifyClasses()
    with Path(target).open("w", encoding="utf-8") as output:
        for sub in ontology.getClassesInSignature():
            direct = reasoner.getSuperClasses(sub, True).getFlattened()
            for sup in (*reasoner.getEquivalentClasses(sub).getEntities(), *direct):
                output.write(f"<{sub.getIRI()}> {_SUBCLASS} <{sup.getIRI()}> .\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
