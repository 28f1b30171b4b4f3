using SweepCluster.Engine.Jobs;

namespace SweepCluster.Engine.Wire;

/// <summary>A region, and the parts that it has in common with a job or a scenario, to and from messages.</summary>
internal static class RegionCodec
{
    public static RegionMessage Write(Region region) => new RegionMessage
    {
        Name = region.Name,
        Start = region.Start.DayNumber,
        Days = { region.Observations.Select(observation => observation.Day) },
        Counts = { region.Observations.Select(observation => observation.Count) },
        Spans = { region.Observations.Select(observation => observation.Span) },
        Settings = { region.Settings.Select(Write) },
        Inputs = { region.Inputs.Select(Write) },
        Surveys = { region.Surveys.Select(Write) },
        Warnings = { region.Warnings },
        Measurements = { region.Measurements.Select(Write) },
        IsNumbered = region.IsNumbered,
        Formulas = { region.Formulas.Select(Write) },
    }.With(region.FirstCount, (m, value) => m.FirstCount = value);

    public static Region Read(RegionMessage m)
    {
        Messages.Expect(m.Days.Count == m.Counts.Count && m.Days.Count == m.Spans.Count, "A region's days and counts do not pair up.");
        return new()
        {
            Name = m.Name,
            Start = Date(m.Start),
            FirstCount = m.HasFirstCount ? m.FirstCount : null,
            Observations = [.. m.Days.Select((day, i) => new Observation(day, m.Counts[i], m.Spans[i]))],
            Settings = Settings(m.Settings),
            Inputs = Inputs(m.Inputs),
            Surveys = [.. m.Surveys.Select(s => new Survey(Date(s.Date), s.Share, s.Low, s.High, s.Source))],
            Warnings = m.Warnings,
            Measurements = [.. m.Measurements.Select(Read)],
            IsNumbered = m.IsNumbered,
            Formulas = Changes(m.Formulas),
        };
    }

    // Leaving out what the values show anyway keeps the id that a job had before axes said whether they are ranges.
    public static NamedValues Write(Setting setting) => new NamedValues { Name = setting.Parameter, Values = { setting.Values } }
        .With(setting.IsAxis && setting.IsRange != setting.LooksLikeRange ? setting.IsRange : null, (m, value) => m.IsRange = value);

    public static NamedValues Write(InputSeries input) => new() { Name = input.Name, Values = { input.Values } };

    public static NamedText Write(Change change) => new() { Name = change.Parameter, Text = change.Formula };

    public static MomentMessage Write(Moment moment) =>
        moment.IsDate ? new() { Date = (int)moment.Number } : new() { Time = moment.Number };

    public static Moment Read(MomentMessage? m)
    {
        Messages.Expect(m is { HasDate: true } or { HasTime: true }, "A date or a time is missing.");
        return m.HasDate ? Moment.On(Date(m.Date)) : Moment.At(m.Time);
    }

    public static Setting[] Settings(IEnumerable<NamedValues> all) =>
        [.. all.Select(one => new Setting(one.Name, one.Values) { IsRange = one.HasIsRange ? one.IsRange : null })];

    public static InputSeries[] Inputs(IEnumerable<NamedValues> all) => [.. all.Select(one => new InputSeries(one.Name, one.Values))];

    public static Change[] Changes(IEnumerable<NamedText> all) => [.. all.Select(one => new Change(one.Name, one.Text))];

    public static DateOnly Date(int day)
    {
        Messages.Expect(day >= 0 && day <= DateOnly.MaxValue.DayNumber, "A date is outside the calendar.");
        return DateOnly.FromDayNumber(day);
    }

    private static SurveyMessage Write(Survey s) =>
        new() { Date = s.Date.DayNumber, Share = s.Share, Low = s.Low, High = s.High, Source = s.Source };

    private static MeasurementsMessage Write(IReadOnlyList<Measurement> series)
    {
        IEnumerable<double> Optional(Func<Measurement, double?> part) =>
            series.Any(one => part(one) is not null) ? series.Select(one => part(one) ?? double.NaN) : [];

        return new()
        {
            Times = { series.Select(one => one.Time) },
            Values = { series.Select(one => one.Value) },
            Since = { Optional(one => one.Since) },
            Trials = { Optional(one => one.Trials) },
            Sds = { Optional(one => one.Sd) },
        };
    }

    private static Measurement[] Read(MeasurementsMessage m)
    {
        static double? Optional(IList<double> part, int i) => i < part.Count && !double.IsNaN(part[i]) ? part[i] : null;

        Messages.Expect(m.Times.Count == m.Values.Count, "A series' times and values do not pair up.");
        return
        [
            .. m.Times.Select((time, i) =>
                new Measurement(time, m.Values[i])
                {
                    Since = Optional(m.Since, i),
                    Trials = Optional(m.Trials, i),
                    Sd = Optional(m.Sds, i),
                }),
        ];
    }
}
