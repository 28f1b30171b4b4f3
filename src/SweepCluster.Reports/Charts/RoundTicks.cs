namespace SweepCluster.Reports.Charts;

/// <summary>Chooses the values that a scale is labelled at.</summary>
internal static class RoundTicks
{
    private const double Slack = 1e-9;

    /// <summary>The least of 1, 2 or 5 times a power of ten that divides a length into about so many parts, or fewer.</summary>
    public static double Step(double length, int parts)
    {
        var power = Math.Pow(10, Math.Floor(Math.Log10(length / parts)));
        return power * (length / parts / power) switch { <= 1.2 => 1, <= 2.4 => 2, <= 6 => 5, _ => 10 };
    }

    public static List<Tick> For(Spacing spacing, double from, double to, int most, bool percent)
    {
        List<Tick> ticks = spacing switch
        {
            Spacing.Logarithmic => [.. Decades(from, to, most).Select(value => new Tick(value, Label.Number(Words.Rounded(value, 1))))],
            Spacing.NearOne => [.. Decades(1 - to, 1 - from, most + 3).Where(gap => gap <= 1).Reverse()
                .Select(gap => new Tick(1 - gap, Words.Rounded(1 - gap, 12)))],
            _ => [],
        };

        // Long labels need more room.
        for (var parts = most - 1; ticks.Count < 2 || (spacing == Spacing.Even && parts > 1 && Crowded(ticks, most)); parts--)
        {
            ticks = Even(from, to, Step(to - from, Math.Max(parts, 2)), percent);
            if (ticks.Count < 2)
            {
                return Even(from, to, Step(to - from, 4), percent);
            }
        }

        return ticks;
    }

    public static List<Tick> Even(double from, double to, double step, bool percent)
    {
        var size = Math.Max(Math.Abs(from), Math.Abs(to));
        var (unit, suffix) = size switch
        {
            _ when percent => (0.01, "\u00A0%"),
            >= 2e6 and < 1e10 => (1e6, "\u00A0M"),
            _ => (1.0, ""),
        };
        var decimals = Math.Max(0, -(int)Math.Floor(Math.Log10(step / unit) + Slack));
        var ticks = new List<Tick>();
        for (var i = Math.Ceiling((from / step) - Slack); i <= (to / step) + Slack; i++)
        {
            var value = i * step / unit;
            var digits = size / unit is < 1e-3 or >= 1e10 ? Scientific(value) : Words.Fixed(value, decimals);
            ticks.Add(new(i * step, i == 0 && !percent ? "0" : Label.Number(digits) + suffix));
        }

        return ticks;
    }

    public static List<Tick> Dates(DateOnly first, DateOnly last)
    {
        var length = last.DayNumber - first.DayNumber;
        var days = Enumerable.Range(first.DayNumber, length + 1).Select(DateOnly.FromDayNumber);
        var months = length switch
        {
            <= 200 => 1,
            <= 400 => 2,
            <= 460 => 3,
            <= 920 => 6,
            _ => 12 * (int)Step(Math.Max(length / 365.0, 5), 5),
        };
        var (chosen, format) = length switch
        {
            <= 6 => (days, "d MMM"),
            <= 20 => (days.Where(day => (day.DayNumber - first.DayNumber) % (length <= 12 ? 2 : 3) == 0), "d MMM"),
            <= 42 => (days.Where(day => day.DayOfWeek == DayOfWeek.Monday), "d MMM"),
            <= 100 => (days.Where(day => day.Day is 1 or 15), "d MMM"),
            _ => (days.Where(day => day.Day == 1 && ((12 * day.Year) + day.Month - 1) % months == 0), months switch
            {
                <= 2 => "d MMM",
                < 12 => "MMM yyyy",
                _ => "yyyy",
            }),
        };
        return [.. chosen.Select(day => new Tick(day.DayNumber, Words.Date(day, format)))];
    }

    private static string Scientific(double value) =>
        value.ToString("0.##########e0", System.Globalization.CultureInfo.InvariantCulture).Replace('-', '−');

    private static bool Crowded(List<Tick> ticks, int most) => ticks.Count * (ticks.Max(tick => tick.Label.Width(1)) + 1) > 4.4 * most;

    /// <summary>1, 2 and 5 in each decade if they fit, or else powers of ten.</summary>
    private static List<double> Decades(double from, double to, int most)
    {
        var first = (int)Math.Floor(Math.Log10(from));
        var last = (int)Math.Ceiling(Math.Log10(to));
        var powers = Enumerable.Range(first, last - first + 1).Select(power => Math.Pow(10, power)).ToList();
        var fine = powers.SelectMany(power => new[] { power, 2 * power, 5 * power }).Where(Inside).ToList();
        powers = [.. powers.Where(Inside)];
        var chosen = fine.Count <= most || powers.Count < 2 ? fine : powers;
        return [.. chosen.Where((_, i) => i % ((chosen.Count + most - 1) / most) == 0)];

        bool Inside(double value) => value >= from * (1 - 1e-6) && value <= to * (1 + 1e-6);
    }
}
