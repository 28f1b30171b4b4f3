using System.Security.Cryptography;
using SweepCluster.Engine.Compatibility;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Methods;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Objectives;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;
using SweepCluster.Engine.Running;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Sweeps;

/// <summary>A job that has been checked and cut into tiles.</summary>
public sealed class Sweep : ISweep
{
    private readonly Plan plan;
    private readonly Agenda agenda;

    /// <param name="modules">The methods that the job may ask for.</param>
    internal Sweep(Job job, SweepOptions options, IReadOnlyList<IModule> modules, ReadOnlyMemory<byte>? jobBytes = null)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(options.TilePoints);
        Modules = modules;
        agenda = Agenda.Of(job, options, modules);
        plan = agenda.Plan;
        if (jobBytes is null && plan.Model.DateFault is { } fault)
        {
            throw fault;
        }

        JobBytes = jobBytes ?? JobCodec.Encode(Job);
        Id = Convert.ToHexStringLower(SHA256.HashData(JobBytes.Span), 0, 16);
        Grids = [.. plan.Regions.Select(region => new GridOutline(region.Name, region.Grid.Axes, region.Grid.Combinations))];
    }

    public Job Job => Backtest?.Job ?? plan.Job;

    public SweepOptions Options => plan.Options;

    /// <summary>A hash of <see cref="JobBytes"/>: 32 lower-case hexadecimal digits.</summary>
    public string Id { get; }

    /// <summary>The job as Protobuf, for <see cref="Decode"/>.</summary>
    public ReadOnlyMemory<byte> JobBytes { get; }

    /// <summary>Each region's grid, or each scenario's.</summary>
    public IReadOnlyList<GridOutline> Grids { get; }

    public IReadOnlyList<Phase> Phases => agenda.Phases;

    internal IReadOnlyList<IModule> Modules { get; }

    internal BacktestMethod? Backtest => agenda.Methods.OfType<BacktestMethod>().SingleOrDefault();

    /// <summary>What a node must find room for.</summary>
    internal SweepSize Size => agenda.Size;

    /// <summary>The same for its model.</summary>
    internal ModelMemory ModelMemory => plan.Memory;

    /// <summary>A hash of what this build computes on this machine. Two nodes may share a sweep only if theirs are equal.</summary>
    public static string Fingerprint => Arithmetic.Fingerprint;

    /// <summary>Checks a job fully, and quickly whatever the size of its grid. It compiles no kernel.</summary>
    /// <exception cref="JobException">The job cannot be run.</exception>
    /// <exception cref="InsufficientMemoryException">Its model is too large for this process.</exception>
    public static Sweep Create(Job job, SweepOptions? options = null) => new(job, options ?? new(), Running.Modules.All);

    /// <summary>Reads <see cref="JobBytes"/>, which need not be trusted, and checks the job as <see cref="Create"/> does.</summary>
    /// <exception cref="JobException">The bytes are no job, or the job cannot be run.</exception>
    public static Sweep Decode(ReadOnlyMemory<byte> jobBytes, SweepOptions? options = null) =>
        new(JobCodec.Decode(jobBytes), options ?? new(), Running.Modules.All, jobBytes.ToArray());

    /// <summary>Compiles the first region's kernels, and the code around them, before they are wanted. Call it on a spare thread.</summary>
    public void WarmUp(SimdWidth width) => WarmUp(width, CancellationToken.None);

    /// <summary>As <see cref="WarmUp(SimdWidth)"/>, which runs the model. It returns early once the token is cancelled.</summary>
    public void WarmUp(SimdWidth width, CancellationToken cancellation)
    {
        // Its three parts each hold simulators, beside those of the threads that compute.
        if (!Heap.CouldHold(3 * plan.Memory.OnOneThread))
        {
            return;
        }

        var first = new TileRange(0, 0, 1);
        var region = plan.Regions[0];
        object? RunFirstTile() => CreateRunner(width).Run(first, Begin().Brief(first), () => true);
        object? CompileSlopes() => new SimulatorPool(width).For(TangentModel.Of(region).Compiled, lanes: 1);
        object? CompileConclusion()
        {
            var pool = new SimulatorPool(width);
            _ = new Tracer(pool, region.Free.Kernels, region.Inputs, RegionDraft.OutputsOf(plan, region));
            _ = new RunCheck(pool, region.Free.Kernels, region.Inputs);
            return StepCheck.Of(pool, region, region.Kernels.Comparisons[0].Series.Output, region.FreePointAt(0), "");
        }

        // Each of these takes a large model a good part of a second. Only an estimate needs the last two.
        Func<object?>[] parts = Job is { Simulation: null, IsRandom: false, IsBayesian: false }
            ? [RunFirstTile, CompileSlopes, CompileConclusion]
            : [RunFirstTile];
        try
        {
            Parallel.ForEach(parts, part => Interrupt.Run(part, cancellation));
        }
        catch (AggregateException faults) when (faults.InnerExceptions.All(fault => fault is OperationCanceledException))
        {
            // What is not compiled yet will be when it is wanted.
        }
    }

    /// <summary>Runs every tile on the calling thread, and stores nothing on the way.</summary>
    public SweepResult Run() => Complete(new(agenda, Id), Enumerable.Range(0, Phases.Count), threads: 1, CancellationToken.None);

    /// <summary>Works out the answer from the saved tally of a finished sweep, on every core.</summary>
    /// <exception cref="InvalidDataException">The bytes are not that.</exception>
    public SweepResult Finish(ReadOnlyMemory<byte> tally) => Finish(tally, Environment.ProcessorCount);

    /// <summary>Works out the answer from the saved tally of a finished sweep, on at most this many threads.</summary>
    /// <exception cref="InvalidDataException">The bytes are not that.</exception>
    public SweepResult Finish(ReadOnlyMemory<byte> tally, int threads) => Finish(tally, threads, CancellationToken.None);

    /// <summary>As <see cref="Finish(ReadOnlyMemory{byte}, int)"/>, which runs the model, and so takes long if the model does.</summary>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public SweepResult Finish(ReadOnlyMemory<byte> tally, int threads, CancellationToken cancellation)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(threads);
        var finished = new Tally(agenda, Id).Load(tally);
        Messages.Expect(finished.OpenTiles == finished.MissingPhases.Sum(phase => Phases[phase].Tiles), "The sweep has not finished.");
        var result = Interrupt.Run(() => Complete(finished, finished.MissingPhases, threads, cancellation), cancellation);
        var stored = Phases.Where((_, phase) => !finished.MissingPhases.Contains(phase)).Select(phase => phase.Name);
        return CorrectionSince(finished.Revision, stored)?.WarnOf(result) ?? result;
    }

    public long RangeEnd(int phase, long tile) => agenda.RangeEnd(phase, tile);

    public ITally Begin() => new Tally(agenda, Id);

    public ITally Restore(ReadOnlyMemory<byte> saved) => new Tally(agenda, Id).Load(saved);

    public ITileRunner CreateRunner(SimdWidth width) => new TileRunner(agenda, new(width));

    /// <summary>A region's best fit so far, or null while it has none.</summary>
    /// <param name="saved">From <see cref="Tally.SaveForPreview"/>.</param>
    internal RegionResult? Preview(string region, ReadOnlyMemory<byte> saved) => new Preview(agenda).Draw(region, saved);

    /// <summary>The first correction that puts the tiles of an earlier revision out of date, if there is one.</summary>
    internal Correction? CorrectionSince(int revision) => CorrectionSince(revision, Phases.Select(phase => phase.Name));

    /// <summary>The phases whose tiles stand in spite of a correction: those before its own.</summary>
    internal IEnumerable<Phase> PhasesBefore(Correction? correction) => Phases.TakeWhile(phase => phase.Name != correction?.Phase);

    private Correction? CorrectionSince(int revision, IEnumerable<string> phases) =>
        Correction.Since(revision, plan, phases) ?? Backtest?.CorrectionSince(revision);

    private SweepResult Complete(Tally tally, IEnumerable<int> openPhases, int threads, CancellationToken cancellation)
    {
        var runner = CreateRunner(Simd.Widest);
        foreach (var phase in openPhases)
        {
            this.RunPhase(phase, tally, runner);
        }

        return new Conclusion(plan, agenda.Methods, tally.Regions).Draw(Id, threads, cancellation);
    }
}

/// <summary>The grid of one region or scenario.</summary>
/// <param name="Axes">In grid order.</param>
/// <param name="Combinations">The product of the axes' lengths. Those that break a bound are no points of the grid.</param>
public sealed record GridOutline(string Name, IReadOnlyList<Setting> Axes, long Combinations);
