import numpy as np
from analysis.report import made_runs
from PIL import Image, ImageColor

from line_march.analysis.report import save_gif, style


def columns_of(gif, frame, colour):
    """Give the x of each pixel of that colour in the top view."""
    gif.seek(frame)
    pixels = np.asarray(gif.convert("RGB"), dtype=int)[40:-60]
    return np.nonzero(abs(pixels - ImageColor.getrgb(colour)).max(axis=2) < 4)[1]


def test_the_gif_loops_through_the_run_and_shows_who_leads_and_who_failed(tmp_path):
    frames, scenario = made_runs.file_of(period=2.0)
    frames.working[5:, 2], frames.leader[5:, 2] = False, -1
    frames.x[3] = np.nan
    save_gif(made_runs.measured(frames, scenario), tmp_path / "march.gif")
    with Image.open(tmp_path / "march.gif") as gif:
        assert (gif.n_frames, gif.info["loop"], gif.width) == (11, 0, 880)
        assert columns_of(gif, 0, style.NAVY).mean() > columns_of(gif, 0, style.BLUE).mean() + 200
        assert len(columns_of(gif, 3, style.BLUE)) == 0
        assert len(columns_of(gif, 6, style.GREY)) > len(columns_of(gif, 0, style.GREY)) + 500
