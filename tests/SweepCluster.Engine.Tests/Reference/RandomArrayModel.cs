using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;

namespace SweepCluster.Engine.Tests.Reference;

/// <summary>
/// A random model with arrays and events. Each formula is drawn both as text and as C# over plain arrays, so that
/// <see cref="Predict"/> owes nothing to the engine, not even its parser.
/// </summary>
internal sealed class RandomArrayModel
{
    public const int Days = 6;

    // The steps a day with which adaptive steps are checked.
    private const int FineSteps = 32;

    private static readonly Observation[] Sevens = [.. Enumerable.Range(1, Days).Select(day => new Observation(day, 7))];

    private readonly Random random;
    private readonly string[] groups;
    private readonly int stages;
    private readonly double[,] contacts;
    private readonly Drawn force;
    private readonly Drawn changeOfS;
    private readonly Drawn changeOfFirstStage;
    private readonly Drawn changeOfE;
    private readonly Drawn seen;
    private readonly Drawn dose;
    private readonly double? every;
    private readonly bool isContinuous;
    private readonly bool isFlow;
    private readonly bool isSum;

    public RandomArrayModel(int seed, int mostStates)
    {
        random = new(seed);
        stages = random.Next(1, Math.Min(5, mostStates / 2));
        groups = [.. Enumerable.Range(0, mostStates / (1 + stages)).Select(i => seed % 2 == 0 ? $"g{i}" : $"{5 * i}-{(5 * i) + 4}")];
        contacts = new double[groups.Length, groups.Length];
        foreach (var (a, b) in Pairs())
        {
            contacts[a, b] = random.NextDouble() / groups.Length;
        }

        isContinuous = seed % 3 != 0;
        IsAdaptive = seed % 3 == 1 && mostStates <= 20;
        isFlow = Chance();
        isSum = Chance();
        every = Chance() ? 1 + random.NextDouble() : null;
        force = Draw(2, hasStage: false);
        changeOfS = Draw(2, hasStage: false);
        changeOfFirstStage = Draw(1, hasStage: false);
        changeOfE = Draw(2, hasStage: true);
        seen = Draw(1, hasStage: false);
        dose = Draw(1, hasStage: false);
    }

    public bool IsAdaptive { get; }

    public int States => groups.Length * (1 + stages);

    public Job Job => new()
    {
        Model = new()
        {
            Name = "random",
            Time = isContinuous ? TimeKind.Continuous : TimeKind.Discrete,
            Step = isContinuous && !IsAdaptive ? 0.5 : null,
            Tolerance = IsAdaptive ? 1e-10 : null,
            Indices = [new("a") { Groups = groups }, new("b") { SameAs = "a" }, new("k") { Count = stages }, new("j") { SameAs = "k" }],
            Parameters = [new("beta"), new("when"), new("w[a]", "0.5 + a / count(a)"), new("c[a, b]")],
            Lets = [new("force[a]", $"beta * w[a] * sum(b, c[a, b] * sum(j, E[b, j])) + 0.1 * atan({force.Text})")],
            States =
            [
                new("S[a]", "1 + w[a]", $"-0.1 * force[a] * S[a] + 0.05 * atan({changeOfS.Text})"),
                new("E[a, k]", "w[a] / k", $"0.2 * (E[a, k - 1] - E[a, k]) + 0.05 * atan({changeOfE.Text})"),
                new("E[a, first]", "w[a]", $"0.1 * force[a] * S[a] - 0.2 * E[a, 1] + 0.05 * atan({changeOfFirstStage.Text})"),
            ],
            Outputs = [new("seen[a]", $"5 + force[a] + S[a] + atan({seen.Text})", isFlow ? "1" : null)],
            Events =
            [
                new("doses", "when", [new("S[a]", $"-0.1 * S[a] + 0.1 * atan({dose.Text})"), new("E[a, last]", "0.1 * S[a]")])
                {
                    Every = every is { } length ? $"{length:R}" : null,
                },
                new("arrival", "3", [new($"S[{groups[0]}]", "beta * sum(b, S[b]) / count(b)")]),
            ],
        },
        Fit = new() { Output = isSum ? "sum(a, seen[a])" : "seen[last]" },
        Grid =
        [
            new("when", [0.7, 2.2]),
            new($"w[{groups[^1]}]", [0.4, 0.9]),
            new("beta", [0.3, 0.5, 0.8]),
            .. Pairs().Select(pair => new Setting($"c[{groups[pair.A]}, {groups[pair.B]}]", [contacts[pair.A, pair.B]])),
        ],
        Regions = [new() { Name = "Town", Start = new(2020, 3, 1), Observations = Sevens }],
    };

    /// <summary>The fitted output on each day from 1 on.</summary>
    public double[] Predict(double when, double lastWeight, double beta)
    {
        double[] weights = [.. Enumerable.Range(1, groups.Length - 1).Select(a => 0.5 + ((double)a / groups.Length)), lastWeight];
        var start = new Moment(beta, weights, stages, [.. weights.Select(w => 1 + w), .. weights.SelectMany(Stages), 0]);
        IEnumerable<double> Stages(double weight) => Enumerable.Range(1, stages).Select(k => weight / k);

        double[] doses = every is { } length ? [.. Enumerable.Range(0, Days + 1).Select(i => when + (i * length))] : [when];
        var steps = IsAdaptive ? FineSteps : isContinuous ? 2 : 1;
        var ends = Enumerable.Range(1, Days * steps).Select(step => (double)step / steps);
        var now = start;
        var predicted = new List<double>();
        foreach (var end in ends.Concat(IsAdaptive ? doses.Where(time => time < Days) : []).Order())
        {
            var from = now.T;
            now = Step(now, end);
            now = doses.Any(time => time > from && time <= end) ? Dose(now) : now;
            now.Y[0] += end == 3 ? beta * now.Y[..groups.Length].Average() : 0;
            if (double.IsInteger(end))
            {
                predicted.Add(isFlow ? now.Y[^1] : Seen(now));
                now.Y[^1] = 0;
            }
        }

        return [.. predicted];
    }

    private Moment Step(Moment now, double end)
    {
        var h = end - now.T;
        Moment Along(double[] slope, double length) =>
            now with { T = now.T + length, Y = [.. now.Y.Zip(slope, (y, k) => y + (length * k))] };
        if (!isContinuous)
        {
            return Along(Rates(now with { T = end }), 1);
        }

        var k1 = Rates(now);
        var k2 = Rates(Along(k1, h / 2));
        var k3 = Rates(Along(k2, h / 2));
        var k4 = Rates(Along(k3, h));
        return Along([.. k1.Select((k, i) => (k + (2 * k2[i]) + (2 * k3[i]) + k4[i]) / 6)], h) with { T = end };
    }

    private double[] Rates(Moment now)
    {
        var rates = new double[now.Y.Length];
        for (var a = 0; a < groups.Length; a++)
        {
            var m = now with { A = a };
            var infections = 0.1 * Force(m) * m.S(a);
            rates[a] = -infections + (0.05 * Math.Atan(changeOfS.Value(m)));
            rates[m.PlaceOf(a, 0)] = infections - (0.2 * m.E(a, 0)) + (0.05 * Math.Atan(changeOfFirstStage.Value(m)));
            for (var k = 1; k < stages; k++)
            {
                rates[m.PlaceOf(a, k)] = (0.2 * (m.E(a, k - 1) - m.E(a, k))) + (0.05 * Math.Atan(changeOfE.Value(m with { K = k })));
            }
        }

        rates[^1] = Seen(now);
        return rates;
    }

    private Moment Dose(Moment now)
    {
        var after = now.Y.ToArray();
        for (var a = 0; a < groups.Length; a++)
        {
            after[a] += (-0.1 * now.S(a)) + (0.1 * Math.Atan(dose.Value(now with { A = a })));
            after[now.PlaceOf(a, stages - 1)] += 0.1 * now.S(a);
        }

        return now with { Y = after };
    }

    private double Force(Moment m) =>
        (m.Beta * m.W[m.A] * OverGroups(b => contacts[m.A, b] * Enumerable.Range(0, stages).Sum(j => m.E(b, j))))
        + (0.1 * Math.Atan(force.Value(m)));

    private double Seen(Moment now)
    {
        double Of(int a) => 5 + Force(now with { A = a }) + now.S(a) + Math.Atan(seen.Value(now with { A = a }));
        return isSum ? OverGroups(Of) : Of(groups.Length - 1);
    }

    private Drawn Draw(int depth, bool hasStage)
    {
        var last = groups.Length - 1;
        var one = random.Next(groups.Length);
        if (depth == 0)
        {
            return Pick<Drawn>(
                new("S[a]", m => m.S(m.A)),
                new($"S[{groups[one]}]", m => m.S(one)),
                new("E[ a,last ]", m => m.E(m.A, stages - 1)),
                new("(t / 5)", m => m.T / 5),
                new("(a / count(b))", m => (m.A + 1.0) / groups.Length),
                new("if(a == first, beta, S[a - 1])", m => m.A == 0 ? m.Beta : m.S(m.A - 1)),
                new("((a < count(a) - 1) * w[a+2])", m => m.A < last - 1 ? m.W[m.A + 2] : 0),
                new($"(a >= '{groups[one]}')", m => m.A >= one ? 1 : 0),
                new("sum(b, c[b, a] * S[b])", m => OverGroups(b => contacts[b, m.A] * m.S(b))),
                new("sum(b, if(b > a, E[b - 1, 1], 0)) / count(a)", m => OverGroups(b => b > m.A ? m.E(b - 1, 0) : 0) / groups.Length),
                hasStage
                    ? new("if(k != last and t > -1, E[a, k + 1], k)", m => m.K < stages - 1 ? m.E(m.A, m.K + 1) : m.K + 1)
                    : new("sum(j, j * E[a, j])", m => Enumerable.Range(0, stages).Sum(j => (j + 1) * m.E(m.A, j))));
        }

        var x = Draw(depth - 1, hasStage);
        var y = Draw(random.Next(depth), hasStage);
        return Pick<Drawn>(
            new($"({x.Text} + {y.Text})", m => x.Value(m) + y.Value(m)),
            new($"({x.Text} - {y.Text})", m => x.Value(m) - y.Value(m)),
            new($"({x.Text} * {y.Text})", m => x.Value(m) * y.Value(m)),
            new($"({x.Text} / (1 + ({y.Text})^2))", m => x.Value(m) / (1 + Math.Pow(y.Value(m), 2))),
            new($"if(mod(a, 2) == 0, {x.Text}, {y.Text})", m => m.A % 2 == 1 ? x.Value(m) : y.Value(m)),
            new($"if(beta > 0.4 or a == last, {x.Text}, {y.Text})", m => m.Beta > 0.4 || m.A == last ? x.Value(m) : y.Value(m)));
    }

    private double OverGroups(Func<int, double> term) => Enumerable.Range(0, groups.Length).Sum(term);

    private IEnumerable<(int A, int B)> Pairs() =>
        Enumerable.Range(0, groups.Length).SelectMany(a => Enumerable.Range(0, groups.Length).Select(b => (a, b)));

    private bool Chance() => random.Next(2) == 0;

    private T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];

    private sealed record Drawn(string Text, Func<Moment, double> Value);

    /// <param name="Y">Every S, every E, and then the flow's amount.</param>
    private sealed record Moment(double Beta, double[] W, int Stages, double[] Y)
    {
        public double T { get; init; }

        public int A { get; init; }

        public int K { get; init; }

        public int PlaceOf(int a, int k) => W.Length + (a * Stages) + k;

        public double S(int a) => Y[a];

        public double E(int a, int k) => Y[PlaceOf(a, k)];
    }
}
