using Google.Protobuf;
using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Engine.Objectives;

/// <summary>
/// A bootstrap particle filter (Gordon, Salmond and Smith, 1993), whose likelihood is unbiased. It keeps no history of its particles, and
/// serves any number of runs. Not thread-safe.
/// </summary>
/// <remarks>
/// <see cref="Run"/> does it all. Else, after <see cref="Reset"/>, call <see cref="Advance"/> and <see cref="Observe"/> for each
/// <see cref="NextObservedRow"/>, and read or perturb the particles in between.
/// </remarks>
/// <param name="blockLanes">See <see cref="Kernels.Particles"/>.</param>
internal sealed class ParticleFilter(FilterModel model, SimdWidth width, int? blockLanes = null)
{
    private readonly ParticleWeights weights = new();

    // By channel: how many observations have been weighed, and the place of its first among the parts.
    private readonly int[] weighed = new int[model.Comparisons.Count];
    private readonly int[] firstParts = new int[model.Comparisons.Count];
    private IReadOnlyList<Channel> channels = [];
    private FilteredCount[] parts = [];
    private int partCount;
    private RandomStream offsets;

    public Particles Particles { get; } = new(model.Particles, width, blockLanes);

    /// <summary>
    /// Whether a count that no particle explains still favours the nearest ones, so that iterated filtering climbs from a far start. The
    /// likelihood of such a run is then biased.
    /// </summary>
    public bool FavoursTheNearest { get; set; }

    /// <summary>Of the observations so far, with every constant. It is minus infinity once all particles have been left out.</summary>
    public double LogLikelihood { get; private set; }

    /// <summary>One for each observation, with those of all channels laid end to end. It is valid once its row has been observed.</summary>
    public ReadOnlySpan<FilteredCount> Parts => parts.AsSpan(0, partCount);

    /// <summary>Null once all have been observed.</summary>
    public int? NextObservedRow { get; private set; }

    /// <inheritdoc cref="ParticleWeights.Ancestors"/>
    public ReadOnlySpan<int> Ancestors => weights.Ancestors;

    /// <inheritdoc cref="Particles.Fault"/>
    public DrawFault? Fault => Particles.Fault;

    /// <summary>The log likelihood of a region's observations at a point.</summary>
    public double Run(RegionInputs inputs, ReadOnlySpan<double> point, int particles, ulong key, int firstNumber = 0)
    {
        Reset(inputs, point, particles, key, firstNumber);
        while (NextObservedRow is { } row)
        {
            Advance(row);
            Observe();
        }

        return LogLikelihood;
    }

    /// <inheritdoc cref="Particles.Reset"/>
    public void Reset(RegionInputs inputs, ReadOnlySpan<double> point, int particles, ulong key, int firstNumber = 0)
    {
        Particles.Reset(inputs, point, particles, key, firstNumber);
        offsets = new RandomStream(key).Branch(firstNumber);
        channels = inputs.Channels;
        partCount = 0;
        for (var channel = 0; channel < weighed.Length; channel++)
        {
            weighed[channel] = 0;
            firstParts[channel] = partCount;
            partCount += channels[channel].Values.Count;
        }

        if (parts.Length < partCount)
        {
            parts = new FilteredCount[partCount];
        }

        LogLikelihood = 0;
        FindNextRow();
    }

    /// <inheritdoc cref="Particles.Axis"/>
    public Span<double> Axis(int axis) => Particles.Axis(axis);

    /// <summary>Each particle's value of one of the model's outputs, on the row that they have reached.</summary>
    public ReadOnlySpan<double> Output(int output) => Particles.Slot(model.SlotOfOutput(output));

    /// <summary>In a model with outputs, each particle's mean of a channel on an observed or replayed row, before resampling.</summary>
    public ReadOnlySpan<double> Mean(int channel) => Particles.Reading(weighed.Length + channel);

    /// <summary>The same for the channel's noise.</summary>
    public ReadOnlySpan<double> Noise(int channel) => Particles.Reading(2 * weighed.Length + channel);

    /// <summary>Takes the particles to any row with no regard to the observations, to run known lineages again.</summary>
    public void Replay(int row) => Particles.Advance(row, reads: true);

    /// <summary>Takes the particles to any row up to <see cref="NextObservedRow"/>. The first call starts them.</summary>
    public void Advance(int row)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(row, NextObservedRow ?? row);
        Particles.Advance(row, reads: row == NextObservedRow);
    }

    /// <summary>Weighs the particles by the observations of the row that they have reached, and resamples them.</summary>
    public void Observe()
    {
        var row = Particles.Row;
        if (row != NextObservedRow)
        {
            throw new InvalidOperationException("The particles are not on the next observed row.");
        }

        weights.Begin(Particles.Slot(0));
        for (var channel = 0; channel < weighed.Length; channel++)
        {
            if (NextRowOf(channel) == row)
            {
                Weigh(channel);
            }
        }

        for (var channel = 0; channel < weighed.Length; channel++)
        {
            if (NextRowOf(channel) == row)
            {
                ref var part = ref parts[firstParts[channel] + weighed[channel]];
                part = part with { EffectiveParticles = weights.EffectiveParticles };
                weighed[channel]++;
            }
        }

        weights.Resample(offsets.Branch(row).NextDouble());
        Particles.Resample(Ancestors);
        FindNextRow();
    }

    /// <summary>All that a run needs to go on with the same digits, between an <see cref="Observe"/> and the next.</summary>
    /// <remarks>A fault is not saved, so look for one first.</remarks>
    public ByteString Save()
    {
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        Particles.Save(writer);
        writer.Write(LogLikelihood);
        for (var channel = 0; channel < weighed.Length; channel++)
        {
            writer.Write(weighed[channel]);
            foreach (var part in parts.AsSpan(firstParts[channel], weighed[channel]))
            {
                writer.Write(part.LogLikelihood);
                writer.Write(part.EffectiveParticles);
                writer.Write(part.IsUnexplained);
            }
        }

        return UnsafeByteOperations.UnsafeWrap(stream.GetBuffer().AsMemory(0, (int)stream.Length));
    }

    /// <summary>Goes on from where any filter of this model was saved, after the same <see cref="Reset"/>.</summary>
    /// <exception cref="InvalidDataException">The bytes are those of another run.</exception>
    public void Restore(ByteString saved)
    {
        using var reader = new BinaryReader(new MemoryStream(saved.ToByteArray()));
        try
        {
            Particles.Restore(reader);
            LogLikelihood = reader.ReadDouble();
            for (var channel = 0; channel < weighed.Length; channel++)
            {
                weighed[channel] = reader.ReadInt32();
                RequireSameRun((uint)weighed[channel] <= channels[channel].Values.Count);
                foreach (ref var part in parts.AsSpan(firstParts[channel], weighed[channel]))
                {
                    part = new(reader.ReadDouble(), reader.ReadDouble(), reader.ReadBoolean());
                }
            }
        }
        catch (EndOfStreamException)
        {
            RequireSameRun(false);
        }

        RequireSameRun(reader.BaseStream.Position == saved.Length);
        FindNextRow();
    }

    private static void RequireSameRun(bool holds)
    {
        if (!holds)
        {
            throw new InvalidDataException("A saved particle filter does not fit its run.");
        }
    }

    private void Weigh(int channel)
    {
        var terms = Particles.Reading(channel);
        var constant = model.Comparisons[channel].Series.Loss.Constant(channels[channel].Values[weighed[channel]]);
        var (logMean, isUnexplained) = weights.Multiply(terms, constant);
        parts[firstParts[channel] + weighed[channel]] = new(logMean, 0, isUnexplained);
        LogLikelihood += logMean;
        if (isUnexplained && FavoursTheNearest)
        {
            weights.FavourTheNearest(terms);
        }
    }

    private int? NextRowOf(int channel) =>
        weighed[channel] < channels[channel].Values.Count ? channels[channel].Values[weighed[channel]].Row : null;

    private void FindNextRow()
    {
        NextObservedRow = null;
        for (var channel = 0; channel < weighed.Length; channel++)
        {
            if (NextRowOf(channel) is { } row)
            {
                NextObservedRow = Math.Min(row, NextObservedRow ?? row);
            }
        }
    }
}

/// <summary>What a filter made of one observation.</summary>
/// <param name="LogLikelihood">Given those of earlier rows, and of earlier channels on its own row. The parts add up to the whole.</param>
/// <param name="EffectiveParticles">On its row, before resampling.</param>
/// <param name="IsUnexplained">Whether no particle gave it a chance above <see cref="ParticleWeights.Floor"/>.</param>
internal readonly record struct FilteredCount(double LogLikelihood, double EffectiveParticles, bool IsUnexplained);
