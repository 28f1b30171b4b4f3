using static SweepCluster.Inputs.Tests.Specs.SpecFolder;

namespace SweepCluster.Inputs.Tests.Specs;

/// <summary>Each case marks the character at which the error must point.</summary>
public sealed class BadSpecTests : IDisposable
{
    private readonly SpecFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("r0 = [2, 3]", "r0 = [2 »3]", "not valid TOML")]
    [InlineData("r0 = [2, 3]", "r0 = 2\n»r0 = 3", "given twice: here and on line 12")]
    [InlineData("[grid]", "[»gird]", "Did you mean 'grid'?")]
    [InlineData("[data]", "[data]\n»shift_day = 1", "Did you mean 'shift_days'?")]
    [InlineData("pi_a = 0.5", "»pi_A = 0.5", "no parameter 'pi_A'. Did you mean 'pi_a'?")]
    [InlineData("population =", "»populaton =", "Did you mean 'population'?")]
    [InlineData("name =", "»nmae =", "Did you mean 'name'?")]
    [InlineData("\"North\"", "»\"Nort\"", "Did you mean 'North'?")]
    [InlineData("\"sir-unrecorded\"", "»\"sir-unrecoded\"", "Did you mean 'sir-unrecorded'?")]
    [InlineData("\"sir-unrecorded\"", "»\"mine.toml\"", "There is no file")]
    [InlineData("\"cases.csv\"", "»\"case.csv\"", "Did you mean 'cases.csv'?")]
    [InlineData("model = \"sir-unrecorded\"", "»", "'model' is missing")]
    [InlineData("[[region]]\nname = \"North\"", "[[»region]]", "'name' is missing")]
    [InlineData("pi_a = 0.5", "pi_a = »nan", "not NaN")]
    [InlineData("pi_a = 0.5", "pi_a = [0.5, »inf]", "finite")]
    [InlineData("pi_a = 0.5", "pi_a = »\"0.5\"", "without quotes")]
    [InlineData("pi_a = 0.5", "pi_a = »[]", "is empty")]
    [InlineData("pi_a = 0.5", "pi_a = [0.5, »0.50]", "twice")]
    [InlineData("pi_a = 0.5", "pi_a = { from = 0, to = 0.9, step = »0 }", "must be above 0")]
    [InlineData("pi_a = 0.5", "pi_a = { from = 0, to = 0.9, step = »2 }", "longer than its range")]
    [InlineData("pi_a = 0.5", "pi_a = »{ from = 0.9, to = 0, step = 0.1 }", "'to' is below 'from'")]
    [InlineData("pi_a = 0.5", "pi_a = »{ from = 0, to = 0.9 }", "either a 'step' or a 'count'")]
    [InlineData("pi_a = 0.5", "pi_a = { from = 0, to = 0.9, »setp = 0.1 }", "Did you mean 'step'?")]
    [InlineData("pi_a = 0.5", "pi_a = { from = »0, to = 0.9, count = 9, log = true }", "above 0")]
    [InlineData("pi_a = 0.5", "pi_a = »{ from = 0, to = 0.9, step = 1e-300 }", "the limit for one axis is 1,000,000")]
    [InlineData("pi_a = 0.5", "»pi_a = 1", "below 1")]
    [InlineData("population = 100000", "»population = 0", "at least 1")]
    [InlineData("pi_a = 0.5", "pi_a = 0.5\ngamma = 0.1\n»half_life = [4, 6]", "no effect")]
    [InlineData("[[region]]\nname = \"North\"\npopulation = 100000", "[[»region]]\nname = \"North\"", "population")]
    [InlineData("2020-03-04", "»\"4 March\"", "a date such as 2020-03-23")]
    [InlineData("2020-03-04", "»2020-03-04T10:00:00", "without a time")]
    [InlineData("2020-03-04", "[2020-03-04, »5]", "a date")]
    public void A_mistake_in_the_grid_or_a_region_is_shown_where_it_stands(string part, string replacement, string cause) =>
        folder.Refuses(Edit(Fit, part, replacement), cause);

    [Theory]
    [InlineData("[fit]\nloss = »\"poison\"", "Did you mean 'poisson'?")]
    [InlineData("[fit]\n»output = \"case\"", "Did you mean 'cases'?")]
    [InlineData("[fit]\nlevel = »95", "For 95 %, write 0.95")]
    [InlineData("[fit]\n»tolerance = -1", "tolerance")]
    [InlineData("[bootstrap]\nreplicates = »0", "from 1 to 100,000")]
    [InlineData("[bootstrap]\n»block_day = 7", "Did you mean 'block_days'?")]
    [InlineData("[fit]\nloss = \"poisson\"\n[»bootstrap]", "RMS")]
    [InlineData("[»integration]\nstep = 0.1", "is discrete")]
    [InlineData("[»posterior]", "no priors")]
    [InlineData("[posterior.priors]\nr0 = »{ from = 3, to = 1 }", "'from' below 'to'")]
    [InlineData("[fit]\nloss = \"poisson\"\n[posterior.priors]\nr0 = { from = 1, to = 4, density = \"1 / »r00\" }", "Did you mean 'r0'?")]
    [InlineData("[[scenario]]\nname = \"a\"\nfrom = 2020-03-10\nuntil = 2020-04-01\nbeta_l = \"2 * »beta0\"", "Did you mean 'beta_0'?")]
    [InlineData("[[scenario]]\nname = \"a\"\n»against = \"a\"", "cannot be set against itself")]
    [InlineData("[[scenario]]\nname = \"a\"\n»against = \"nothing\"", "no scenario 'nothing' to set 'a' against")]
    [InlineData("[[scenario]]\nname = \"a\"\n»against = \"easnig\"\n[[scenario]]\nname = \"easing\"", "Did you mean 'easing'?")]
    [InlineData("[[scenario]]\nname = \"a\"\nfrom = 2020-03-10\n»until = 2020-03-01", "")]
    [InlineData("[[scenario]]\nname = \"a\"\n»from = 2021-04-01", "Give it an 'until'")]
    [InlineData("[[region.survey]]\ndate = 2020-03-09\nshare = »5\nlow = 0.01\nhigh = 0.1", "For 5 %, write 0.05")]
    [InlineData("[[region.»survey]]\ndate = 2020-03-09\nshare = 0.5\nlow = 0.01\nhigh = 0.1", "between its 'low' and its 'high'")]
    [InlineData("[report]\nsurface = »[\"r0\"]", "two axes")]
    [InlineData("[report]\n»surface = [\"r0\", \"lag\"]", "lag")]
    public void A_mistake_in_another_section_is_shown_where_it_stands(string section, string cause) =>
        folder.Refuses(Fit + section, cause);

    [Theory]
    [InlineData("[»data]\nfile = \"cases.csv\"", "fits nothing")]
    [InlineData("»every = 0", "every")]
    [InlineData("[grid]\nrelease = »2020-05-01", "set 'start' in [simulate]")]
    [InlineData("[[scenario]]\nname = \"a\"\n[[scenario]]\nname = \"b\"\n»distancing = 2", "at most 1")]
    [InlineData("[[scenario]]\nname = \"a\"\n[[scenario]]\n»name = \"a\"", "twice")]
    [InlineData("[integration]\nstep = »-1", "above 0")]
    [InlineData("[integration]\n»warm_up_steps = 100", "no warm-up")]
    public void A_mistake_in_a_simulation_is_shown_where_it_stands(string section, string cause) =>
        folder.Refuses(Simulate + section, cause);

    [Fact]
    public void An_empty_date_window_is_refused_with_the_dates_that_there_are()
    {
        var error = Assert.Throws<InputException>(() => folder.Load(Edit(Fit, "[data]", "[data]\nstart = 2021-01-01")));

        Assert.NotNull(error.Place.Line);
        Assert.Contains("2020-03-01 to 2020-03-10", error.Cause, StringComparison.Ordinal);
    }

    [Fact]
    public void A_grid_past_the_limit_is_refused()
    {
        const string Axis = "{ from = 1, to = 10000, step = 1 }";
        var axes = $"lag = {Axis}\nhalf_life = {Axis}\nramp_half_life = {Axis}\ninitial_cases = {Axis}";

        folder.Refuses(Edit(Fit, "[grid]", $"[grid]\n»{axes}"), "1,000,000,000,000,000");
    }

    [Fact]
    public void Lists_nested_without_end_are_refused_and_do_not_overflow_the_stack()
    {
        var error = Assert.Throws<InputException>(() => folder.Load($"{Fit}lag = {new string('[', 200_000)}"));

        Assert.Equal(14, error.Place.Line);
        Assert.Contains("16", error.Cause, StringComparison.Ordinal);
    }

    [Fact]
    public void A_model_file_given_as_the_spec_is_told_apart() =>
        folder.Refuses("time = \"discrete\"\n[»states]", "This is a model file");

    [Fact]
    public void A_spec_with_neither_data_nor_a_simulation_is_told_what_it_lacks() =>
        folder.Refuses("»model = \"seir\"", "Add [data] to fit the model, or [simulate]");
}
