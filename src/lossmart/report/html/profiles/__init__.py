"""The pages that the search box leads to: one for each insurer, policy and device."""
