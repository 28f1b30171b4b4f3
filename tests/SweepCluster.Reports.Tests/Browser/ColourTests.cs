using OxyPlot;
using PuppeteerSharp;
using SweepCluster.Reports.Charts;
using SweepCluster.Testing;

namespace SweepCluster.Reports.Tests.Browser;

/// <summary>Colours as Chromium shows them to a reader with each kind of colour blindness, compared in CIELAB.</summary>
public sealed class ColourTests(Chromium chromium) : IClassFixture<Chromium>
{
    /// <summary>About five times the least difference that can be seen.</summary>
    private const double Distinct = 12;

    [Theory]
    [InlineData(VisionDeficiency.None)]
    [InlineData(VisionDeficiency.Protanopia)]
    [InlineData(VisionDeficiency.Deuteranopia)]
    [InlineData(VisionDeficiency.Tritanopia)]
    public async Task Colours_that_share_a_figure_stay_apart(VisionDeficiency vision)
    {
        OxyColor[] lines = [.. Palette.Pens.Select(pen => pen.Colour), OxyColors.White];
        OxyColor[] surface = [Palette.Orange, Palette.Ink, .. Enumerable.Range(1, 5).Select(i => Palette.Ramp(i / 5.0))];
        OxyColor[] bars = [Palette.Sky, Palette.Orange, Palette.Grey, Palette.Ink];
        OxyColor[] permutation = [Palette.Pale, Palette.Blue, Palette.Vermilion];

        Assert.All(await LeastDifferencesAsync(vision, lines, surface, bars, permutation), least => Assert.InRange(least, Distinct, 200));
    }

    [Fact]
    public async Task The_check_refuses_a_red_and_a_green_that_only_some_can_tell_apart()
    {
        OxyColor[] pair = [OxyColor.Parse("#d62728"), OxyColor.Parse("#2ca02c")];

        Assert.InRange((await LeastDifferencesAsync(VisionDeficiency.None, pair))[0], 50, 200);
        Assert.InRange((await LeastDifferencesAsync(VisionDeficiency.Deuteranopia, pair))[0], 0, Distinct);
    }

    [Fact]
    public void Lines_differ_without_any_colour() => Assert.Distinct(Palette.Pens.Select(pen => string.Join(' ', pen.Dashes ?? [])));

    private async Task<double[]> LeastDifferencesAsync(VisionDeficiency vision, params OxyColor[][] groups)
    {
        using var temp = new TempFolder();
        var swatches = groups.SelectMany(group => group)
            .Select(c => $"<div style='height: 10px; background: rgb({c.R} {c.G} {c.B})'></div>");
        await using var tab = await chromium.OpenAsync(
            temp.Write("swatches.html", $"<body style='margin: 0'>{string.Concat(swatches)}"), width: 600);
        await tab.Page.EmulateVisionDeficiencyAsync(vision);
        return await tab.Page.EvaluateFunctionAsync<double[]>(
            """
            async (png, sizes) => {
              const image = Object.assign(new Image(), { src: 'data:image/png;base64,' + png });
              await image.decode();
              const canvas = new OffscreenCanvas(image.width, image.height).getContext('2d');
              canvas.drawImage(image, 0, 0);
              let row = 0;
              const nextLab = () => {
                document.body.style.color = `lab(from rgb(${canvas.getImageData(5, 10 * row++ + 5, 1, 1).data.slice(0, 3).join(' ')}) l a b)`;
                return getComputedStyle(document.body).color.slice(4, -1).split(' ').map(Number);
              };
              return sizes.map(size => Array.from({ length: size }, nextLab)).map(labs =>
                Math.min(...labs.flatMap((a, i) => labs.slice(i + 1).map(b => Math.hypot(...a.map((value, k) => value - b[k]))))));
            }
            """,
            await tab.Page.ScreenshotBase64Async(),
            groups.Select(group => group.Length).ToArray());
    }
}
