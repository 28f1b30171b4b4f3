using System.Globalization;
using System.Text.RegularExpressions;
using Microsoft.Data.Sqlite;
using SweepCluster.Inputs.Specs;
using SweepCluster.Testing;

namespace SweepCluster.Cli.Tests.Runs;

/// <summary>A run that is under way in a phase, and that a gate keeps from leaving it.</summary>
internal sealed partial class HeldRun : IDisposable
{
    /// <summary>It has no vectors, pruning or sharing, so a run that resumes it with them shows that they change nothing.</summary>
    public static readonly string Options = $"--threads 1 --simd scalar --no-prune --no-share --tile-points {TilePoints}";

    /// <summary>Small enough for every phase of a grid to have many tiles.</summary>
    private const int TilePoints = 4001;

    private readonly Gate gate = new();

    private HeldRun(Trial trial, string phase)
    {
        gate.ShutAfter(phase, 1);
        Process = trial.Start(Options, gate);
    }

    public SweepProcess Process { get; }

    /// <summary>The tiles, of all phases, that it is known to have stored.</summary>
    public long LeastStored { get; private set; }

    /// <summary>The most that the gate lets it store.</summary>
    public long MostStored { get; private set; }

    /// <summary>Returns when tiles of the phase are stored. The run goes on, for up to half of the tiles that the phase has left.</summary>
    public static async Task<HeldRun> StartAsync(Trial trial, string phase)
    {
        var run = new HeldRun(trial, phase);
        try
        {
            await run.EnterAsync(trial, phase);
            return run;
        }
        catch
        {
            run.Dispose();
            throw;
        }
    }

    public static async Task<HeldRun> KillInAsync(Trial trial, string phase)
    {
        using var run = await StartAsync(trial, phase);
        return run;
    }

    /// <summary>The tiles that a run says it found already done.</summary>
    public static long DoneAtStart(string error) => Resuming().Match(error) is { Success: true } line ? Done(line) : 0;

    /// <summary>Asserts that a later run went on from the tiles of this one.</summary>
    public void AssertResumedBy(string error) => Assert.InRange(DoneAtStart(error), LeastStored, MostStored);

    /// <summary>As <c>kill -9</c>. What the run printed and stored can still be asked for.</summary>
    public void Dispose()
    {
        Process.Dispose();
        gate.Dispose();
    }

    private static long Done(Match line) =>
        long.Parse(line.Groups["done"].Value, NumberStyles.AllowThousands, CultureInfo.InvariantCulture);

    private static long EventsStored(Trial trial)
    {
        using var connection = new SqliteConnection($"Data Source={trial.Result("progress.db")};Mode=ReadOnly;Pooling=false");
        connection.Open();
        using var query = connection.CreateCommand();
        query.CommandText = "SELECT max(sequence_number) FROM sweep_journal WHERE persistence_id LIKE 'sweep-%'";
        return (long)query.ExecuteScalar()!;
    }

    [GeneratedRegex(@"^Resuming at \d+ %: (?<done>[\d,]+) of [\d,]+ tiles are done\.$", RegexOptions.Multiline)]
    private static partial Regex Resuming();

    private async Task EnterAsync(Trial trial, string phase)
    {
        var phases = SpecFile.Load(trial.Spec, new() { TilePoints = TilePoints }).Sweep.Phases;
        var start = phases.TakeWhile(each => each.Name != phase).Sum(each => each.Tiles);
        var end = start + phases.Where(each => each.Name == phase).Sum(each => each.Tiles);
        var reported = Done(await Process.WaitForAsync($@"^{phase}: \d+ %; (?<done>[\d,]+) of "));
        var first = Math.Max(start, DoneAtStart(Process.Error));
        var allowed = (end - first) / 2;
        Assert.True(allowed >= 2, $"The {phase} phase has too few tiles to be held in.");

        // A line of progress may come before any tile of its phase, and the next only after a tenth of the whole sweep.
        var events = EventsStored(trial);
        gate.ShutAfter(phase, allowed);
        await Process.WaitUntilAsync("storing another tile", () => EventsStored(trial) > events);
        (LeastStored, MostStored) = (reported + 1, first + allowed);
    }
}
