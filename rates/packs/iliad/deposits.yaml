settings:
  deposit_months: {value: "2", cite: Tariff Rule 15}
  deposit_most_months: {value: "2", cite: Tariff Rule 15}
  deposit_history_months: {value: "12", cite: Tariff Rule 15}
  deposit_good_months: {value: "12", cite: Tariff Rule 15 (unconfirmed)}
  good_standing_late_payments: {value: "2", cite: Tariff Rule 15 (unconfirmed)}
  deposit_interest_rates:
    cite: Tariff Rule 15; the one-year Treasury rate of January 15
    value: |
      2017 = 0.80
      2018 = 1.79
      2019 = 2.57
      2020 = 1.54
      2021 = 0.10
      2022 = 0.58
      2023 = 4.67
      2024 = 4.70
      2025 = 4.19
      2026 = 3.54
