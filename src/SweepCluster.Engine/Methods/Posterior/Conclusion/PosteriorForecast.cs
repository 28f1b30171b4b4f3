using Google.Protobuf;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Methods.Posterior;

/// <summary>Hands a forecast the samples of either sampler.</summary>
internal static class PosteriorForecast
{
    /// <summary>A sampler seldom has more effective ones.</summary>
    private const int MostSamples = 4_000;

    /// <summary>Regions that share parameters keep the same joint draws, so their paths go together.</summary>
    public static SamplesBrief Brief(RegionSamples samples, bool hasMixed) => new()
    {
        Samples = { Draws.Thin(samples.Points, MostSamples).Select(point => new SampleMessage { Values = { point } }) },
        HasMixed = hasMixed,
    };

    public static void AddTo(ForecastDraft draft, ByteString brief)
    {
        var job = draft.Plan.Job;
        var known = SamplesBrief.Parser.Read(brief.Memory);
        double[][] points = [.. known.Samples.Select(sample => sample.Values.ToArray())];
        draft.Draws = new(draft.Region.Free.Under(job.Priors).Kernels, points, job.Posterior!.Level);
        if (!known.HasMixed)
        {
            draft.Warnings.Add("The chains have not mixed, or have diverged, so the forecast may miss a part of the posterior.");
        }
    }
}
