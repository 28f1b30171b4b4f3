using OxyPlot;

namespace SweepCluster.Reports.Charts;

/// <summary>Okabe and Ito's colours, which stay apart for colour-blind readers, and ramps that differ by lightness alone.</summary>
internal static class Palette
{
    public static readonly OxyColor Ink = Rgb(0x1F2933);
    public static readonly OxyColor Muted = Rgb(0x5B6672);
    public static readonly OxyColor Grey = Rgb(0xC9CFD6);
    public static readonly OxyColor Grid = Rgb(0xE8EBEE);
    public static readonly OxyColor Blue = Rgb(0x0072B2);
    public static readonly OxyColor Vermilion = Rgb(0xD55E00);
    public static readonly OxyColor Orange = Rgb(0xE69F00);
    public static readonly OxyColor Sky = Rgb(0x56B4E9);
    public static readonly OxyColor Pale = Rgb(0xB5D5E9);

    /// <summary>For lines that have no order. Each has its own dashes too, for print without colour.</summary>
    public static readonly IReadOnlyList<Pen> Pens =
    [
        new(Blue),
        new(Vermilion, [4, 1.5]),
        new(Rgb(0x009E73), [1, 1.2]),
        new(Ink, [5, 1.2, 1, 1.2]),
        new(Sky, [2.5, 1.2]),
        new(Rgb(0xF0B429), [8, 1.5]),
    ];

    public static OxyColor Tint(OxyColor colour) => OxyColor.FromAColor(46, colour);

    /// <summary>For a band that lies inside a <see cref="Wash"/>.</summary>
    public static OxyColor Shade(OxyColor colour) => OxyColor.FromAColor(72, colour);

    public static OxyColor Wash(OxyColor colour) => OxyColor.FromAColor(28, colour);

    /// <summary>From dark blue at 0 to nearly white at 1.</summary>
    public static OxyColor Ramp(double share) => share < 0.5
        ? OxyColor.Interpolate(Rgb(0x0B3C66), Rgb(0x5B9FCB), 2 * share)
        : OxyColor.Interpolate(Rgb(0x5B9FCB), Rgb(0xE9F1F7), (2 * share) - 1);

    private static OxyColor Rgb(uint rgb) => OxyColor.FromUInt32(0xFF000000 | rgb);
}

/// <param name="Dashes">Lengths of dashes and gaps, in widths of the line.</param>
internal sealed record Pen(OxyColor Colour, double[]? Dashes = null, double Width = 1.9)
{
    /// <summary>For a level or a date that the curves are read against.</summary>
    public static Pen Guide { get; } = new(Palette.Muted, [4, 3], 1);
}
