settings:
  due_days: {value: "", sample: 20, cite: Bulletin 7}
