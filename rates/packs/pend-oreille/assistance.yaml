settings:
  low_income_poverty_percent: {value: 200, cite: Electric policy §8.1 and §8.2; water policy §9}
  winter_poverty_percent: {value: 125, cite: Electric policy §10.3}

  grants: {value: yes, cite: Electric policy §8.1}
  grant_fund_name: {value: Neighbors-in-Need, cite: Electric policy §8.1}
  grant_maximum: {value: 250.00, cite: Electric policy §8.1; water policy §9}
  grant_least_copay: {value: 50.00, cite: Electric policy §8.1; water policy §9}
  grant_wait_months: {value: 24, cite: Electric policy §8.1; water policy §9}
  grant_copay_days: {value: 14, cite: Meterbook's reading}
  grant_fees_not_covered:
    value: reconnection, remote-reconnection, field-collection, collection-agency, collection-interest, collection-legal
    cite: Electric policy §8.1; water policy §9

  senior_discount: {value: yes, cite: Electric policy §8.2}
  veteran_discount: {value: yes, cite: Electric policy §8.2}
  low_income_discount: {value: 10.00, cite: Electric policy §8.2}
  senior_age: {value: 65, cite: Electric policy §8.2}

  budget_billing: {value: yes, cite: Electric policy §8.3}
  budget_month: {value: 6, cite: Electric policy §8.3}
  budget_residence_months: {value: 12, cite: Electric policy §8.3}
  budget_poverty_percent: {value: 150, cite: Electric policy §8.3}
  budget_advance_percent: {value: 0, cite: "The 2007 rates offered it, and the 2026 policy does not"}

median_income_limits:
  2024: {sizes: [50400, 57600, 64800, 72000, 77800, 83550, 89300, 95050], cite: "HUD, Pend Oreille County"}
  2025: {sizes: [53100, 60700, 68300, 75850, 81950, 88000, 94100, 100150], cite: "HUD, Pend Oreille County"}
  2026: {sizes: [54350, 62100, 69850, 77600, 83850, 90050, 96250, 102450], cite: "HUD, Pend Oreille County"}
