"""The telematics section of the report."""

from lossmart.report.html.content import Outline
from lossmart.report.html.sections import (
    device_exhibits,
    driving_exhibits,
    pricing_exhibits,
    score_exhibits,
)

OUTLINE = Outline(
    question="Does the way a vehicle is driven predict its accidents?",
    paper="Jiang (2022), chapters 2 and 3",
    exhibits={
        "device_prices": {
            "Claims by recommended price, on held-out devices": device_exhibits.lift,
            "The recommended price beside plainer ones": device_exhibits.scorecard,
            "What each behaviour does to claims": device_exhibits.behaviors,
            "Recommended prices": device_exhibits.prices,
        },
        "device_rates": {
            "The fleet's daily scores": score_exhibits.by_day,
            "How many hidden states?": driving_exhibits.selection,
            "What each state is like": driving_exhibits.profiles,
            "Where each state leads": driving_exhibits.transitions,
            "One trip, coloured by state": driving_exhibits.trip,
            "Accident rates by class": pricing_exhibits.class_rates,
            "The paper's five models": pricing_exhibits.model_comparison,
            "Classes by the trip so far, against a flat rate": pricing_exhibits.running_comparison,
            "Lift on held-out devices": pricing_exhibits.lift,
            "Pure premiums by risk class": pricing_exhibits.class_premiums,
            "The paper's rates for each device": pricing_exhibits.devices,
        },
    },
)
