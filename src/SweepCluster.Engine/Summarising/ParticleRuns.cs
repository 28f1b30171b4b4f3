using System.Runtime.CompilerServices;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Summarising;

/// <summary>Runs of a random model, each as a particle with the slots of a <see cref="RunRecorder"/>.</summary>
/// <param name="particles">Of <see cref="Summaries.ModelOf"/>.</param>
/// <param name="r0">Each run's <see cref="Summaries.R0Parameter"/>. Where a series has that role, it is overwritten on row 0.</param>
internal sealed class ParticleRuns(Model model, Summaries summaries, Particles particles, double[] r0) : IRuns
{
    /// <summary>Enough for any step, and few enough that three steps of 0.1 end at 0.3.</summary>
    private const int TimeDecimals = 10;

    public ReadOnlySpan<double> Statuses => particles.Slot(0);

    public void Advance(int toRow)
    {
        if (particles.Row < 0 && summaries.R0Series >= 0)
        {
            particles.Advance(0);
            Values(summaries.R0Series).CopyTo(r0);
        }

        if (particles.Row < toRow)
        {
            particles.Advance(toRow);
        }
    }

    public ReadOnlySpan<double> Values(int series) => particles.Slot(1 + series);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Summarise(int run, Span<double> into)
    {
        if (Statuses[run] != 0)
        {
            into.Fill(double.NaN);
            return;
        }

        double Of(Tracked tracked) => particles.Slot(RunRecorder.SlotOf(model, tracked))[run];
        double TimeOf(Tracked tracked) => Math.Round(Of(tracked), TimeDecimals);

        var next = 0;
        into[next++] = Of(Tracked.Peak);
        into[next++] = TimeOf(Tracked.PeakTime);
        into[next++] = summaries.SizeSeries < 0 ? double.NaN : Values(summaries.SizeSeries)[run];
        into[next++] = r0[run];
        if (summaries.Infection is { } infection)
        {
            var hasDiedOut = !double.IsNaN(Of(Tracked.DiedOutAt));
            var isMinor = Of(Tracked.MostInfected) - Of(Tracked.FirstInfected) < infection.TakeOff;
            into[next++] = hasDiedOut ? 1 : 0;
            into[next++] = hasDiedOut && isMinor ? 1 : 0;
            into[next++] = TimeOf(Tracked.DiedOutAt);
            into[next++] = Of(Tracked.MostInfected);
        }

        foreach (var series in summaries.Finals)
        {
            into[next++] = Values(series)[run];
        }

        Summaries.MakeStorable(into);
    }
}
