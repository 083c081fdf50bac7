"""Lesson 3's exercises."""

from twostage.algorithm.lemmas import j_plus, lemma_2, lemma_3, saving
from twostage.instance import Instance
from twostage.text import listing
from twostage.text import number as n

from ..exercise import Exercise


def exercise(number: int, instance: Instance) -> Exercise:
    """Exercise 3.1 to 3.5."""
    return (_cap, _cheaper, _rent, _hat, _evidence)[number - 1](instance)


def _cap(instance: Instance) -> Exercise:
    ulsan, wonju, daejeon, daegu, jeonju = map(
        instance.site, ("Ulsan", "Wonju", "Daejeon", "Daegu", "Jeonju")
    )
    today, later = map(n, lemma_2(instance, (ulsan,), (wonju, daejeon), (wonju, daejeon, daegu), jeonju))
    choices = [f"At least {today}", f"Exactly {today}", f"At most {today}"]
    return Exercise(
        "3.1",
        f"With {ulsan}, {wonju} and {daejeon} open, adding {jeonju} saves {today} in freight. "
        f"Suppose that {daegu} opens first. What does {jeonju} save then?",
        choices[2],
        choices=choices,
        hint="No plant has opened, so Lemma 2 applies.",
        solution=f"By Lemma 2 the saving cannot grow. In fact it falls to {later}: "
        f"{daegu} has taken the best customers.",
        wrong={
            choices[0]: "Warehouses compete for the same customers. One more rival never helps.",
            choices[1]: f"{daegu} may take customers that {jeonju} would have served.",
        },
    )


def _cheaper(instance: Instance) -> Exercise:
    old, new = map(instance.site, ("Yeosu", "Ulsan"))
    cheaper = j_plus(instance, (old,), (old, new))
    ties = [j for j in instance.warehouses if old.lanes[j.index] == new.lanes[j.index]]
    return Exercise(
        "3.2",
        f"{old} supplies {listing(instance.warehouses)} at {listing(map(n, old.lanes))} a unit, "
        f"and {new} at {listing(map(n, new.lanes))}. {old} is open today and {new} opens later. "
        "How many warehouses are in J⁺?",
        len(cheaper),
        hint="Compare the two costs for each warehouse. Its supply must become strictly cheaper.",
        solution=f"J⁺ holds {listing(cheaper)}, where {new} is strictly cheaper than {old}.",
        wrong={
            len(cheaper) + len(ties): f"At {listing(ties)} the plants tie, so nothing gets cheaper.",
            len(instance.warehouses): f"A warehouse keeps buying from {old} unless {new} is cheaper.",
        },
    )


def _rent(instance: Instance) -> Exercise:
    old, new, other, r = map(instance.site, ("Yeosu", "Ulsan", "Daejeon", "Daegu"))
    today, _ = lemma_3(instance, (old,), (old,), (other, r))[r]
    later, _ = lemma_3(instance, (old, new), (old, new), (other, r))[r]
    cut = old.lanes[r.index] - new.lanes[r.index]
    return Exercise(
        "3.3",
        f"{old}, {other} and {r} are open. {r} is full, with U = {n(today)}. "
        f"Then {new} opens and cuts {r}'s supply cost from {n(old.lanes[r.index])} to "
        f"{n(new.lanes[r.index])}. {other}'s does not change. What is U at {r} now?",
        later,
        hint="This is case i of the proof of Lemma 3. Supply cost + U stays the same.",
        solution=f"The flow stays, and U rises by the cut: {n(today)} + {n(cut)} = {n(later)}. "
        f"Lemma 3 allows that, because {r} is in J⁺.",
        wrong={
            today: f"Each unit through {r} is now cheaper, so its room is worth more.",
            cut: "That is the cut Δ. Add the price that it had before.",
            0: f"Lemma 3 does not cover {r}, and its U does not fall.",
        },
    )


def _hat(instance: Instance) -> Exercise:
    a, b, r = (
        (instance.site("Incheon"),),
        (instance.site("Wonju"), instance.site("Daejeon")),
        instance.site("Daegu"),
    )
    bare, hatted = (saving(instance, a, b, r, plants) for plants in (a, instance.plants))
    return Exercise(
        "3.4",
        f"{listing(a + b)} are open. Bought from {a[0]}, {r} saves {n(bare)}, and its fixed cost is "
        f"{n(r.fixed_cost)}. What is the most that {r} could save after any other sites have opened?",
        hatted,
        hint="Set up this case in the Lemma 4 picture, and wear the hat.",
        solution=f"With the hat {r} saves {n(hatted)} today, and by Lemma 4 no later saving is larger. "
        f"That is more than its fixed cost, so it is too early to close {r}.",
        wrong={
            bare: f"That is a cap only while no plant opens. Another plant may supply {r} more cheaply.",
            hatted - r.fixed_cost: "A saving counts freight only. Do not take off the fixed cost.",
        },
    )


def _evidence(instance: Instance) -> Exercise:
    choices = ["It is sound", "Nothing about other networks", "It is sound on networks of this size"]
    return Exercise(
        "3.5",
        "The solver without the hat finds the cheapest plan of the course example. "
        "What does that tell us about it?",
        choices[1],
        choices=choices,
        hint="How many numbers did we change to make it fail?",
        solution="A wrong rule can be lucky. Only a proof covers every network, "
        "while one counterexample refutes the rule.",
        wrong={
            choices[0]: "One right answer shows only that the bad rule did no harm that time.",
            choices[2]: f"The network on which it failed also has {len(instance.sites)} sites.",
        },
    )
