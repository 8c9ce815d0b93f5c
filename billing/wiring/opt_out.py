from accounts.opt_out import OPT_OUT_BARS
from billing.opt_out_record import bar_opt_out

OPT_OUT_BARS.add(bar_opt_out)
