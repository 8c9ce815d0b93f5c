settings:
  certification_months: {value: 12, cite: Meterbook's reading}
  renewal_notice_days: {value: 30, cite: Meterbook's reading}

poverty_guidelines:
  2024: {first: 15060, further: 5380, cite: HHS poverty guidelines}
  2025: {first: 15650, further: 5500, cite: HHS poverty guidelines}
  2026: {first: 15960, further: 5680, cite: HHS poverty guidelines}
