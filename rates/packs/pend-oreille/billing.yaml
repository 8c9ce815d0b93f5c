settings:
  due_days: {value: 20, cite: Electric policy §11.1; water policy §11}
  due_day_of_month: {value: 20, cite: Electric policy §6.1; water policy §7}
  unread_water_months: {value: "11, 12, 1, 2, 3", cite: Water policy §8}
  net_metering: {value: yes, cite: Electric policy §14}
  correction_years: {value: 3, cite: Electric policy §6.4; water policy §7}
  special_terms: {value: yes, cite: Electric policy §11.1; water policy §11}
