using Google.Protobuf;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Running;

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

    public static JobMessage Write(Job job)
    {
        var message = WriteCommonParts(job);
        foreach (var module in Modules.All)
        {
            module.Write(job, message);
        }

        return message;
    }

    /// <exception cref="InvalidDataException">The message is no job.</exception>
    public static Job Read(JobMessage message)
    {
        Messages.Expect(message is { Format: > 0, Model: not null, Fit: not null, Report: not null }, "A part is missing.");
        return Modules.All.Aggregate(ReadCommonParts(message), (job, module) => module.Read(message, job));
    }

    private static void RequireSize(int bytes) =>
        Require.That(bytes <= Limits.JobBytes, new(JobPart.Job), $"A job may take {Limits.JobBytes >> 20} MB at most, data included.");

    private static JobMessage WriteCommonParts(Job job) => new()
    {
        Format = Format,
        Model = ModelCodec.Write(job.Model),
        Grid = { job.Grid.Select(RegionCodec.Write) },
        Regions = { job.Regions.Select(RegionCodec.Write) },
        Skipped = { job.Skipped.Select(region => new NamedText { Name = region.Name, Text = region.Reason }) },
        Fit = new FitMessage
        {
            Loss = (int)job.Fit.Loss,
            ShiftDays = job.Fit.ShiftDays,
            Tolerance = job.Fit.Tolerance,
            Level = job.Fit.Level,
        }
            .With(job.Fit.Output, (m, value) => m.Output = value),
        Projections = { job.Projections.Select(Write) },
        Report = ReportCodec.Write(job.Report),
        Sources = { job.Sources },
        Estimate = { job.Estimate.Select(Write) },
        Series = { job.Series.Select(Write) },
        Random = job.Random is null ? null : Write(job.Random),
        Backtest = job.Backtest is null ? null : BacktestCodec.Write(job.Backtest),
    };

    private static Job ReadCommonParts(JobMessage m) => new()
    {
        Model = ModelCodec.Read(m.Model),
        Grid = RegionCodec.Settings(m.Grid),
        Regions = [.. m.Regions.Select(RegionCodec.Read)],
        Skipped = [.. m.Skipped.Select(region => new SkippedRegion(region.Name, region.Text))],
        Fit = new()
        {
            Output = m.Fit.HasOutput ? m.Fit.Output : null,
            Loss = (LossKind)m.Fit.Loss,
            ShiftDays = m.Fit.ShiftDays,
            Tolerance = m.Fit.Tolerance,
            Level = m.Fit.Level,
        },
        Projections = [.. m.Projections.Select(Read)],
        Report = ReportCodec.Read(m.Report),
        Sources = m.Sources,
        Estimate = [.. m.Estimate.Select(Read)],
        Series = [.. m.Series.Select(Read)],
        Random = m.Random is null ? null : Read(m.Random),
        Backtest = m.Backtest is null ? null : BacktestCodec.Read(m.Backtest),
    };

    private static RandomMessage Write(RandomOptions random) => new RandomMessage { Runs = random.Runs, Seed = random.Seed }
        .With(random.Step, (m, value) => m.Step = value)
        .With(random.Particles, (m, value) => m.Particles = value)
        .With(random.Repeats, (m, value) => m.Repeats = value);

    private static RandomOptions Read(RandomMessage m) => new()
    {
        Step = m.HasStep ? m.Step : null,
        Particles = m.HasParticles ? m.Particles : null,
        Repeats = m.HasRepeats ? m.Repeats : null,
        Runs = m.Runs,
        Seed = m.Seed,
    };

    private static EstimatedMessage Write(EstimatedParameter estimated) => new EstimatedMessage
    {
        Parameter = estimated.Parameter,
        From = estimated.From,
        To = estimated.To,
        LogScale = estimated.LogScale,
        Shared = estimated.Shared,
    }
        .With(estimated.Start, (m, value) => m.Start = value)
        .With(estimated.Prior, (m, value) => m.Prior = value);

    private static EstimatedParameter Read(EstimatedMessage m) => new(m.Parameter, m.From, m.To)
    {
        LogScale = m.LogScale,
        Start = m.HasStart ? m.Start : null,
        Shared = m.Shared,
        Prior = m.HasPrior ? m.Prior : null,
    };

    private static SeriesMessage Write(SeriesOptions series) => new SeriesMessage { Output = series.Output, Loss = (int)series.Loss }
        .With(series.Name, (m, value) => m.Name = value)
        .With(series.Sd, (m, value) => m.Sd = value)
        .With(series.Dispersion, (m, value) => m.Dispersion = value)
        .With(series.Chance, (m, value) => m.Chance = value);

    private static SeriesOptions Read(SeriesMessage m) => new(m.Output, (LossKind)m.Loss)
    {
        Name = m.HasName ? m.Name : null,
        Sd = m.HasSd ? m.Sd : null,
        Dispersion = m.HasDispersion ? m.Dispersion : null,
        Chance = m.HasChance ? m.Chance : null,
    };

    private static ProjectionMessage Write(Projection projection) => new ProjectionMessage
    {
        Name = projection.Name,
        From = projection.From.DayNumber,
        Until = projection.Until.DayNumber,
        Changes = { projection.Changes.Select(RegionCodec.Write) },
        IsFromStart = projection.IsFromStart,
        EndsWithData = projection.EndsWithData,
        Dates = { projection.Dates.Select(change => new DateChangeMessage { Parameter = change.Parameter, Date = change.Date.DayNumber }) },
    }
        .With(projection.Against, (m, value) => m.Against = value)
        .With(projection.FromTime, (m, value) => m.FromTime = value)
        .With(projection.UntilTime, (m, value) => m.UntilTime = value);

    private static Projection Read(ProjectionMessage m) =>
        new(m.Name, RegionCodec.Date(m.From), RegionCodec.Date(m.Until), RegionCodec.Changes(m.Changes))
        {
            FromTime = m.HasFromTime ? m.FromTime : null,
            UntilTime = m.HasUntilTime ? m.UntilTime : null,
            IsFromStart = m.IsFromStart,
            EndsWithData = m.EndsWithData,
            Dates = [.. m.Dates.Select(change => new DateChange(change.Parameter, RegionCodec.Date(change.Date)))],
            Against = m.HasAgainst ? m.Against : null,
        };
}
