using Google.Protobuf;
using SweepCluster.Engine.Jobs;

namespace SweepCluster.Engine.Wire;

/// <summary>A job to and from bytes. Equal jobs give equal bytes.</summary>
internal static class JobCodec
{
    private const int Format = 1;

    public static byte[] Encode(Job job)
    {
        var message = Write(job);
        RequireSize(message.CalculateSize());
        return message.ToByteArray();
    }

    /// <exception cref="JobException">The bytes are no job.</exception>
    public static Job Decode(ReadOnlyMemory<byte> bytes)
    {
        RequireSize(bytes.Length);
        try
        {
            var message = JobMessage.Parser.Read(bytes);
            Messages.Expect(message is { Format: > 0, Model: not null, Fit: not null, Report: not null }, "A part is missing.");
            var job = Read(message);

            // A field that this version does not know would be dropped, and the job would be run as another.
            Messages.Expect(Write(job).Equals(message), "It uses something that this version of SweepCluster does not have.");
            return job;
        }
        catch (InvalidDataException fault)
        {
            throw new JobException(new(JobPart.Job), $"This is not a job that can be read. {fault.Message}");
        }
    }

    private static void RequireSize(int bytes) =>
        Require.That(bytes <= Limits.JobBytes, new(JobPart.Job), $"A job may take {Limits.JobBytes >> 20} MB at most, data included.");

    private static JobMessage Write(Job job) => new()
    {
        Format = Format,
        Model = ModelCodec.Write(job.Model),
        Grid = { job.Grid.Select(Write) },
        Regions = { job.Regions.Select(Write) },
        Skipped = { job.Skipped.Select(region => new NamedText { Name = region.Name, Text = region.Reason }) },
        Fit = new FitMessage
        {
            Loss = (int)job.Fit.Loss,
            ShiftDays = job.Fit.ShiftDays,
            Tolerance = job.Fit.Tolerance,
            Level = job.Fit.Level,
        }
            .With(job.Fit.Output, (m, value) => m.Output = value),
        Bootstrap = job.Bootstrap is not { } b
            ? null
            : new() { Replicates = b.Replicates, BlockDays = b.BlockDays, Level = b.Level, Seed = b.Seed, Permutations = b.Permutations },
        Posterior = job.Posterior is null ? null : Write(job.Posterior),
        Projections = { job.Projections.Select(Write) },
        Simulation = job.Simulation is null ? null : Write(job.Simulation),
        Report = new ReportMessage { Figures = job.Report.Figures, Surface = { job.Report.Surface } }
            .With(job.Report.Histogram?.Parameter, (m, value) => m.HistogramParameter = value)
            .With(job.Report.Histogram?.Value, (m, value) => m.HistogramValue = value),
        Sources = { job.Sources },
    };

    private static Job Read(JobMessage m) => new()
    {
        Model = ModelCodec.Read(m.Model),
        Grid = Settings(m.Grid),
        Regions = [.. m.Regions.Select(Read)],
        Skipped = [.. m.Skipped.Select(region => new SkippedRegion(region.Name, region.Text))],
        Fit = new()
        {
            Output = m.Fit.HasOutput ? m.Fit.Output : null,
            Loss = (LossKind)m.Fit.Loss,
            ShiftDays = m.Fit.ShiftDays,
            Tolerance = m.Fit.Tolerance,
            Level = m.Fit.Level,
        },
        Bootstrap = m.Bootstrap is not { } b
            ? null
            : new() { Replicates = b.Replicates, BlockDays = b.BlockDays, Level = b.Level, Seed = b.Seed, Permutations = b.Permutations },
        Posterior = m.Posterior is null ? null : Read(m.Posterior),
        Projections = [.. m.Projections.Select(Read)],
        Simulation = m.Simulation is null ? null : Read(m.Simulation),
        Report = new()
        {
            Figures = m.Report.Figures,
            Surface = m.Report.Surface,
            Histogram = m.Report.HasHistogramParameter ? new(m.Report.HistogramParameter, m.Report.HistogramValue) : null,
        },
        Sources = m.Sources,
    };

    private static RegionMessage Write(Region region) => new RegionMessage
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
    }.With(region.FirstCount, (m, value) => m.FirstCount = value);

    private static Region Read(RegionMessage m)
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
        };
    }

    private static PosteriorMessage Write(PosteriorOptions options) => new()
    {
        Priors = { options.Priors.Select(Write) },
        Samples = options.Samples,
        Chains = options.Chains,
        BurnIn = options.BurnIn,
        Thin = options.Thin,
        Level = options.Level,
        Seed = options.Seed,
    };

    private static PosteriorOptions Read(PosteriorMessage m) => new()
    {
        Priors = [.. m.Priors.Select(p => new Prior(p.Parameter, p.From, p.To, p.Density, p.LogScale))],
        Samples = m.Samples,
        Chains = m.Chains,
        BurnIn = m.BurnIn,
        Thin = m.Thin,
        Level = m.Level,
        Seed = m.Seed,
    };

    private static ProjectionMessage Write(Projection projection) => new()
    {
        Name = projection.Name,
        From = projection.From.DayNumber,
        Until = projection.Until.DayNumber,
        Changes = { projection.Changes.Select(change => new NamedText { Name = change.Parameter, Text = change.Formula }) },
    };

    private static Projection Read(ProjectionMessage m) =>
        new(m.Name, Date(m.From), Date(m.Until), [.. m.Changes.Select(change => new Change(change.Name, change.Text))]);

    private static SimulationMessage Write(SimulationOptions options) =>
        new SimulationMessage
        {
            Until = options.Until,
            Scenarios = { options.Scenarios.Select(Write) },
            Trajectories = options.Trajectories,
        }
            .With(options.Every, (m, value) => m.Every = value);

    private static SimulationOptions Read(SimulationMessage m) =>
        new(m.Until, [.. m.Scenarios.Select(s => new Scenario(s.Name, Settings(s.Settings)) { Inputs = Inputs(s.Inputs) })])
        {
            Every = m.HasEvery ? m.Every : null,
            Trajectories = m.Trajectories,
        };

    private static ScenarioMessage Write(Scenario s) =>
        new() { Name = s.Name, Settings = { s.Settings.Select(Write) }, Inputs = { s.Inputs.Select(Write) } };

    private static PriorMessage Write(Prior p) =>
        new() { Parameter = p.Parameter, From = p.From, To = p.To, Density = p.Density, LogScale = p.LogScale };

    private static SurveyMessage Write(Survey s) =>
        new() { Date = s.Date.DayNumber, Share = s.Share, Low = s.Low, High = s.High, Source = s.Source };

    private static NamedValues Write(Setting setting) => new() { Name = setting.Parameter, Values = { setting.Values } };

    private static NamedValues Write(InputSeries input) => new() { Name = input.Name, Values = { input.Values } };

    private static Setting[] Settings(IEnumerable<NamedValues> all) => [.. all.Select(one => new Setting(one.Name, one.Values))];

    private static InputSeries[] Inputs(IEnumerable<NamedValues> all) => [.. all.Select(one => new InputSeries(one.Name, one.Values))];

    private static DateOnly Date(int day)
    {
        Messages.Expect(day >= 0 && day <= DateOnly.MaxValue.DayNumber, "A date is outside the calendar.");
        return DateOnly.FromDayNumber(day);
    }
}
