settings:
  outage_notices: {value: yes, cite: Water Policy §13}
