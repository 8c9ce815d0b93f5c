settings:
  due_days: {value: 15, cite: Rule 13}
  due_days_out_of_state: {value: 18, cite: WAC 480-110-375}
  mailed_out_of_state: {value: no, cite: Tariff sheet 3}
  unread_water_months: {value: "1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12", cite: Rules 10 and 13}
