using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Language;

internal enum Family
{
    Normal,
    Uniform,
    Beta,
    Exponential,
    Cauchy,
    StudentT,
    Binomial,
    Poisson,
    NegativeBinomial,
    Gamma,
    LogNormal,
    Laplace,
    LogLaplace,
}

/// <summary>A row of the table of distributions: a family, with one way of naming its arguments.</summary>
/// <remarks>Its formulas take its own arguments in order, and the density and <see cref="Cumulative"/> take <c>x</c> after them.</remarks>
internal sealed class Distribution
{
    private readonly string mean;
    private readonly string logDensity;
    private readonly string cumulative;
    private readonly Func<double[], double, double> quantile;
    private readonly string[] toStandard = [];

    /// <summary>A family's standard form.</summary>
    /// <param name="quantile">Of its arguments and a chance. For a discrete family it need only be near.</param>
    public Distribution(
        Family family, Argument[] arguments, string mean, string logDensity, string cumulative, Func<double[], double, double> quantile)
    {
        Family = family;
        Arguments = arguments;
        Standard = this;
        this.mean = mean;
        this.logDensity = logDensity;
        this.cumulative = cumulative;
        this.quantile = quantile;
    }

    /// <summary>Another form, whose first argument is the mean.</summary>
    /// <param name="toStandard">The arguments of <paramref name="standard"/>, as formulas of this form's.</param>
    public Distribution(Distribution standard, Argument[] arguments, params string[] toStandard)
        : this(standard.Family, arguments, arguments[0].Name, standard.logDensity, standard.cumulative, standard.quantile)
    {
        Standard = standard;
        Limits = standard.Limits;
        this.toStandard = toStandard;
    }

    public Family Family { get; }

    public string Name => Family.ToString();

    public IReadOnlyList<Argument> Arguments { get; }

    /// <summary>The form of its family that the samplers take.</summary>
    public Distribution Standard { get; }

    /// <summary>Whether its values are whole numbers, so that its density is a chance.</summary>
    public bool IsDiscrete => Family is Family.Binomial or Family.Poisson or Family.NegativeBinomial;

    /// <summary>The texts of <see cref="Lowest"/> and <see cref="Highest"/>.</summary>
    public (string Lowest, string Highest) Limits { get; init; } = ("-1 / 0", "1 / 0");

    /// <summary>The lower end of its support, which may be infinite.</summary>
    public Function Lowest => field ??= Of(Limits.Lowest);

    public Function Highest => field ??= Of(Limits.Highest);

    /// <summary>Its centre, where it has no mean.</summary>
    public Function Mean => field ??= Of(mean);

    /// <summary>With every constant term. It holds within the support, and means nothing outside.</summary>
    public Function LogDensity => field ??= OfStandard(logDensity);

    /// <inheritdoc cref="LogDensity"/>
    public Function Density => field ??= OfStandard($"exp({logDensity})");

    /// <summary>The distribution function. It holds for any x.</summary>
    public Function Cumulative => field ??= OfStandard($"if(x < {Limits.Lowest}, 0, if(x >= {Limits.Highest}, 1, {cumulative}))");

    /// <summary>Each argument of <see cref="Standard"/>.</summary>
    public IReadOnlyList<Function> ToStandard => field ??= Standard == this
        ? [.. Arguments.Select((_, place) => Function.Argument(place))]
        : [.. toStandard.Select(Of)];

    /// <summary>The chance of a value up to <paramref name="x"/>.</summary>
    public double Cdf(double[] arguments, double x) => double.IsNegativeInfinity(x) ? 0 : Cumulative.At([.. arguments, x]);

    /// <summary>The least value at which <see cref="Cdf"/> reaches a chance. One of 0 or 1 gives a value far out in the tail.</summary>
    public double Quantile(double[] arguments, double chance) => Quantiles(arguments)(chance);

    /// <summary><see cref="Quantile"/> for any number of chances.</summary>
    public Func<double, double> Quantiles(double[] arguments)
    {
        double[] standard = [.. ToStandard.Select(argument => argument.At(arguments))];
        return chance =>
        {
            chance = Math.Clamp(chance, 1e-300, Math.BitDecrement(1.0));
            var value = quantile(standard, chance);
            return IsDiscrete ? InverseCumulative.Count(count => Standard.Cdf(standard, count), chance, guess: value) : value;
        };
    }

    /// <summary>What is wrong with some arguments, as in "sd of Normal is -1, but must be at least 0". Null if nothing is.</summary>
    /// <param name="arguments">Null for each that is not known.</param>
    /// <param name="needsDensity">A draw may have no spread, but a prior or a delay must.</param>
    public string? Objection(IReadOnlyList<double?> arguments, bool needsDensity = false)
    {
        // The offspring of no cases have a mean and a dispersion of 0.
        if (Family == Family.NegativeBinomial && arguments is [0, 0] && !needsDensity)
        {
            return null;
        }

        var objections = Arguments.Zip(arguments, (argument, value) => value is { } known
            ? (needsDensity ? argument.ForDensity : argument).Objection($"{argument.Name} of {Name}", known)
            : null);
        var ofOrder = Family == Family.Uniform && arguments is [{ } from, { } to] && (from > to || (needsDensity && from == to))
            ? $"from of Uniform is {from:G6}, but must be below to, which is {to:G6}"
            : null;
        return objections.FirstOrDefault(objection => objection is not null) ?? ofOrder;
    }

    /// <summary>As the manual writes it, such as <c>Normal(mean, sd)</c> or <c>Gamma(mean = , sd = )</c>.</summary>
    public override string ToString()
    {
        var equals = Distributions.Named(Name).Count > 1 ? " = " : "";
        return $"{Name}({string.Join(", ", Arguments.Select(argument => argument.Name + equals))})";
    }

    /// <param name="text">A formula of the standard form's arguments and of x.</param>
    private Function OfStandard(string text) => Function.Parse(text, [.. Standard.Arguments.Select(argument => argument.Name), "x"])
        .Of([.. ToStandard, Function.Argument(Arguments.Count)]);

    private Function Of(string text) => Function.Parse(text, [.. Arguments.Select(argument => argument.Name)]);
}

/// <summary>An argument of a distribution. It must be finite, and keep its bounds.</summary>
internal sealed record Argument(string Name, params Bound[] Bounds)
{
    /// <summary>The same without a value of 0, at which a spread leaves no density.</summary>
    public Argument ForDensity => Bounds is [{ Comparison: Operation.GreaterOrEqual } least]
        ? this with { Bounds = [least with { Comparison = Operation.Greater }] }
        : this;

    public bool Allows(double value) => double.IsFinite(value) && Bounds.All(bound => bound.Allows(value));

    public string? Objection(string subject, double value)
    {
        var wanted = double.IsFinite(value) ? string.Join(" and ", Bounds.AsEnumerable()) : "a finite number";
        return Allows(value) ? null : $"{subject} is {value:G6}, but must be {wanted}";
    }
}
