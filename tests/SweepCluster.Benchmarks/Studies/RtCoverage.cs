using MathNet.Numerics.Distributions;
using SweepCluster.Benchmarks.Harness;
using SweepCluster.Engine.Results;
using SweepCluster.Inputs.Examples;
using SweepCluster.Inputs.Specs;
using SweepCluster.Testing;
using SweepCluster.Testing.Coverage;

namespace SweepCluster.Benchmarks.Studies;

/// <summary>Fits the example <c>rt</c>, with its own priors, to synthetic epidemics. It prints a line for each as it goes.</summary>
/// <remarks>
/// The simulator shares nothing with the model but its two distributions. Each infection has offspring and a report at times of its own,
/// and R_t drifts every day, where the model has a line between weekly knots.
/// </remarks>
internal sealed class RtCoverage : IBenchmark
{
    private const int Days = 71;

    /// <summary>The epidemic is this old when its counts begin.</summary>
    private const int EarlierDays = 40;

    /// <summary>An epidemic with more infections in a day is drawn again, since each is simulated by itself.</summary>
    private const int MostInADay = 500_000;

    private static readonly Range AllSeeds = 0..100;
    private static readonly DateOnly FirstDate = new(2021, 3, 1);

    public string Name => "coverage-rt";

    public string About => "How often the 95 % band of R_t holds the truth, in synthetic epidemics whose R_t drifts. It takes --seeds.";

    public Task RunAsync(Bench bench)
    {
        var (first, count) = (bench.Seeds ?? AllSeeds).GetOffsetAndLength(int.MaxValue);
        var before = Environment.CpuUsage.TotalTime;
        var fits = new Outcome[count];
        Parallel.For(0, count, new() { MaxDegreeOfParallelism = Environment.ProcessorCount }, i => fits[i] = Fit(first + i));
        string Share(Range days) => $"{100 * fits.Average(fit => fit.Holds[days].Average(holds => holds ? 1 : 0)):F1}";

        var table = new MarkdownTable(
            "Epidemics", "Days held, %", "First week, %", "Last week, %", "Width", "Not mixed", "CPU seconds a fit");
        table.Add(
            $"{count}",
            Share(..),
            Share(..7),
            Share(^7..),
            $"{fits.Average(fit => fit.Width):F2}",
            $"{fits.Count(fit => !fit.HasMixed)}",
            $"{(Environment.CpuUsage.TotalTime - before).TotalSeconds / count:F1}");
        Console.WriteLine();
        table.Print();
        return Task.CompletedTask;
    }

    private static Outcome Fit(int seed)
    {
        var (truth, counts) = Simulate(Noises.Seeded(seed));
        using var folder = new TempFolder();
        var example = Example.Find("rt")!;
        example.WriteTo(folder.Root);
        var start = FirstDate.AddDays(seed % 7);
        var rows = counts.Select((count, day) => $"{start.AddDays(day):O},{count}\n");
        folder.Write(example.Needs[0], $"date,new_cases\n{string.Concat(rows)}");

        var fit = SpecFile.Load(folder.Path(example.Spec)).Sweep.Run().Regions.Single();

        var band = fit.Curves.Single(curve => curve.Output == "r_t");
        var days = truth.Skip(band.Start.DayNumber - start.DayNumber).Zip(band.Low!, band.High!).ToList();
        var outcome = new Outcome(
            [.. days.Select(day => day.Second <= day.First && day.First <= day.Third)],
            days.Average(day => day.Third - day.Second),
            HasMixed: fit.Warnings.All(warning => warning.Kind is not (WarningKind.Mixing or WarningKind.Divergence)));
        Console.WriteLine(
            $"    {seed}: held on {outcome.Holds.Count(holds => holds)} of {days.Count} days, with {counts.Min()} to {counts.Max()} cases"
            + (outcome.HasMixed ? "" : ", NOT MIXED"));
        return outcome;
    }

    /// <summary>R_t and the reported cases on each day.</summary>
    private static (double[] Rt, int[] Counts) Simulate(Random random)
    {
        const int All = EarlierDays + Days;
        const double ReportedShare = 0.4;
        const double Dispersion = 40;
        double[] weekdays = [0.7, 1.1, 1.25, 1.2, 1.15, 0.9, 0.7];
        int Wait(double mean, double sd) => (int)Math.Round(Gamma.Sample(random, mean * mean / (sd * sd), mean / (sd * sd)));

        var rt = new double[All];
        var logarithm = Normal.Sample(random, 0, 0.1);
        for (var day = 0; day < All; day++)
        {
            // A slight pull towards 1 keeps an epidemic from exploding or vanishing.
            logarithm = 0.97 * logarithm + Normal.Sample(random, 0, 0.05);
            rt[day] = Math.Exp(logarithm);
        }

        var (offered, reports) = (new int[All + 200], new int[All + 200]);
        Array.Fill(offered, 600, 0, 5);
        for (var day = 0; day < All; day++)
        {
            if (offered[day] > MostInADay)
            {
                return Simulate(random);
            }

            for (var left = Poisson.Sample(random, rt[day] * Math.Max(offered[day], 1)); left > 0; left--)
            {
                offered[day + Math.Max(1, Wait(5, 2))]++;
                reports[day + Wait(9, 4)] += random.NextDouble() < ReportedShare ? 1 : 0;
            }
        }

        int Reported(int due, int day) => (int)Math.Round(due * weekdays[day % 7] * Gamma.Sample(random, Dispersion, Dispersion));
        return (rt[EarlierDays..], [.. reports[EarlierDays..All].Select(Reported)]);
    }

    /// <param name="Holds">Whether the band holds the truth, on each day.</param>
    /// <param name="Width">The band's mean width.</param>
    private sealed record Outcome(bool[] Holds, double Width, bool HasMixed);
}
