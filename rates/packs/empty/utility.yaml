# For a utility that has no pack. Each blank shows under "Still to be entered", and billing waits for it.
settings:
  utility_name: {value: "", cite: To be entered}
  utility_address: {value: "", cite: To be entered}
  utility_phone: {value: "", cite: To be entered}
  due_days: {value: "", cite: To be entered}
