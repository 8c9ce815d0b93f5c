settings:
  application_papers: {value: identity, cite: Bulletin 18 §VI.A}
  deposit_before_service: {value: "yes", cite: Bulletin 18 §VI.A}
  owner_only_uses: {value: "master-metered, commercial", cite: Bulletin 18 §IV.H}
