# The recorder may come up after the run has begun, and must then take the whole history.
/line_march/frames:
  history: keep_all
  reliability: reliable
  durability: transient_local
/line_march/legs:
  history: keep_all
  reliability: reliable
  durability: transient_local
/line_march/people_frames:
  history: keep_all
  reliability: reliable
  durability: transient_local
