using SweepCluster.Inputs.Specs;
using SweepCluster.Inputs.Tests.Specs;

namespace SweepCluster.Inputs.Tests.Traps;

/// <summary>One matrix, 1.5 2 3 / 4 5 6 / 7 8 9, and one vector, 10 20 30, in the forms in which people have them.</summary>
/// <remarks>In the tables, a slash between spaces stands for a line end.</remarks>
public sealed class ContactMatrixTests : IDisposable
{
    private const string Ages = "\"0-4\", \"5-17\", \"18+\"";
    private const string Pairs = "0-4,0-4,1.5 / 5-17,0-4,4 / 18+,0-4,7 / 0-4,5-17,2 / 5-17,5-17,5 / 18+,5-17,8 / 0-4,18+,3 / 5-17,18+,6 / 18+,18+,9";

    private static readonly double[] Matrix = [1.5, 2, 3, 4, 5, 6, 7, 8, 9];

    private readonly SpecFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("age.group,\"[0,5)\",\"[5,18)\",\"[18,Inf)\" / \"[18,Inf)\",7,8,9 / \"[0,5)\",1.5,2,3 / \"[5,18)\",4,5,6")]
    [InlineData(",[0,5),[5,18),18+ / [0,5),1.5,2,3 / [5,18),4,5,6 / 18+,7,8,9")]
    [InlineData("         contact.age.group / age.group [0,5) [5,18) 18+ /    [0,5)  1.5 2 3 /    [5,18) 4 5 6 /    18+    7 8 9")]
    [InlineData("\"\",\"age\",\"X0.4\",\"X5.17\",\"X18.\" / \"1\",\"0-4\",1.5,2,3 / \"2\",\"5-17\",4,5,6 / \"3\",\"18+\",7,8,9")]
    [InlineData("X,X.0.5.,X.5.18.,X18. / \"[0,5)\",1.5,2,3 / \"[5,18)\",4,5,6 / 18+,7,8,9")]
    [InlineData(";00_04;05 to 17 years;18 and over / <5;1,5;2;3 / Age 5–17;4;5;6 / >=18;7;8;9")]
    [InlineData(",0-5,5-18,18plus / \"[0,4]\",1.5,2,3 / \"(4,17]\",4,5,6 / \"(17,Inf]\",7,8,9")]
    [InlineData("lower.age.limit,18,0,5 / 0,3,1.5,2 / 5,6,4,5 / 18,9,7,8")]
    [InlineData("0-4,5-17,18+,age / 1.5,2,3,0-4 / 7,8,9,18+ / 4,5,6,5-17")]
    [InlineData("id,year,group,0-4,5-17,18+,notes / 71,2006,0-4,1.5,2,3,few / 12,2006,5-17,4,5,6, / 9,2006,18+,7,8,9,2007")]
    [InlineData("Contacts a day, by age, in Utopia, 2006 / # n = 1,012 /  / ,0-4,5-17,18+ / 0-4,1.5,2,3,imputed / 5-17,4,5,6 / 18+,7,8,9 / Smith et al., 2008 / Note: 1,2,3")]
    [InlineData("# Smith et al., 2008 / 0-4 5-17 18+ / 0-4 1.5 2 3 / 5-17 4 5 6 / 18+ 7 8 9")]
    [InlineData(",0-4,5-17,18+,Total / 0-4,1.5,2,3,6.5 / 5-17,4,5,6,15 / 18+,7,8,9,24 / Total,12.5,15,18,45.5")]
    [InlineData("age_group_from,age_group_to,contacts / " + Pairs)]
    [InlineData("Survey, 2006 / age.group,contact.age.group,value / " + Pairs + " / Source: Smith, 2008, 3")]
    [InlineData("a,b,c / (years),(years),- / " + Pairs + " / Total,,45.5")]
    [InlineData("...1,X.0.5.,X.5.18.,X.18.120. / ,-,-,- / 0-4,1.5,2,3 / 5-17,4,5,6 / 18-99,7,8,9")]
    [InlineData("mean,age_cotactee,age_contactor / 1.5,0,0 / 2,5,0 / 3,18,0 / 4,0,5 / 5,5,5 / 6,18,5 / 7,0,18 / 8,5,18 / 9,18,18")]
    [InlineData("age_contact,0-4,5-17,18+ / age_participant,,, / 0-4,1.5,2,3 / 5-17,4,5,6 / 18+,7,8,9")]
    public void A_matrix_that_names_its_groups_is_read_with_no_warning(string table)
    {
        var spec = Load("c[a, b]", table);

        Assert.Equal(Matrix, Values(spec));
        Assert.Empty(spec.Warnings);
    }

    [Theory]
    [InlineData("1.5,2,3 / 4,5,6 / 7,8,9", "order of the model")]
    [InlineData("# Smith et al., 2008 / 1.5e+00 2 3 / 4 5 6 / 7 8 9", "order of the model")]
    [InlineData("Contacts a day / 1,5;2;3 / 4;5;6 / 7;8;9 / From Smith; 2008", "order of the model")]
    [InlineData("V1,V2,V3 / 1.5,2,3 / 4,5,6 / 7,8,9", "order of the model")]
    [InlineData("\"\",\"V1\",\"V2\",\"V3\" / \"1\",1.5,2,3 / \"2\",4,5,6 / \"3\",7,8,9", "order of the model")]
    [InlineData("\"X1\" \"X2\" \"X3\" / \"1\" 1.5 2 3 / \"2\" 4 5 6 / \"3\" 7 8 9", "order of the model")]
    [InlineData("     [,1] [,2] [,3] / [1,]  1.5 2 3 / [2,]  4 5 6 / [3,]  7 8 9", "order of the model")]
    [InlineData(",0,1,2 / 0,1.5,2,3 / 1,4,5,6 / 2,7,8,9", "order of the model")]
    [InlineData("0,1,2 / 1.5,2,3 / 4,5,6 / 7,8,9", "order of the model")]
    [InlineData("18+,0-4,5-17 / 9,7,8 / 3,1.5,2 / 6,4,5", "rows have no names, so they are taken in the order of the columns")]
    [InlineData("# 18+ 0-4 5-17 / 9 7 8 / 3 1.5 2 / 6 4 5", "order of the columns")]
    [InlineData("\"\",\"X18.\",\"X.0.5.\",\"X.5.18.\" / \"1\",9,7,8 / \"2\",3,1.5,2 / \"3\",6,4,5", "order of the columns")]
    [InlineData("18+,9,7,8 / 0-4,3,1.5,2 / 5-17,6,4,5", "columns have no names, so they are taken in the order of the rows")]
    [InlineData(",V1,V2,V3 / 18+,9,7,8 / 0-4,3,1.5,2 / 5-17,6,4,5", "order of the rows")]
    [InlineData("Var1,Var2,value / " + Pairs, "groups = [\"Var2\", \"Var1\"]")]
    [InlineData(Pairs, "of a are taken from column 1")]
    [InlineData("\"\",\"row\",\"col\",\"n\" / 1,1,V1,1.5 / 2,2,V1,4 / 3,3,V1,7 / 4,1,V2,2 / 5,2,V2,5 / 6,3,V2,8 / 7,1,V3,3 / 8,2,V3,6 / 9,3,V3,9", "only have numbers")]
    [InlineData("Age of contact,0-4,5-17,18+ / 0-4,1.5,2,3 / 5-17,4,5,6 / 18+,7,8,9", "transpose = true")]
    [InlineData(",Age of participant / ,0-4,5-17,18+ / 0-4,1.5,2,3 / 5-17,4,5,6 / 18+,7,8,9", "transpose = true")]
    [InlineData("age_participant,0-4,5-17,18+ / age_contact,,, / 0-4,1.5,2,3 / 5-17,4,5,6 / 18+,7,8,9", "transpose = true")]
    public void What_a_matrix_leaves_open_is_said_in_a_warning_that_the_report_keeps(string table, string warning)
    {
        var spec = Load("c[a, b]", table);

        Assert.Equal(Matrix, Values(spec));
        Assert.Contains(warning, spec.Warnings[0], StringComparison.Ordinal);
        Assert.Equal(spec.Warnings, spec.Job.Sources);
    }

    [Theory]
    [InlineData("Age of contact,0-4,5-17,18+ / 0-4,1.5,4,7 / 5-17,2,5,8 / 18+,3,6,9", "transpose = true")]
    [InlineData("y,x,n / " + Pairs, "groups = [\"y\", \"x\"]")]
    [InlineData("contact,participant,n / " + Pairs, "groups = [\"contact\", \"participant\"]")]
    [InlineData("setting,age,0-4,5-17,18+ / home,0-4,1,1,1 / home,5-17,1,1,1 / home,18+,1,1,1 / all,0-4,1.5,2,3 / all,5-17,4,5,6 / all,18+,7,8,9", "where.setting = \"all\"")]
    public void A_spec_can_settle_it(string table, string keys)
    {
        var spec = Load("c[a, b]", table, keys);

        Assert.Equal(Matrix, Values(spec));
        Assert.Empty(spec.Warnings);
    }

    [Theory]
    [InlineData("1,2,3,4 / 1,2,3,4 / 1,2,3,4 / 1,2,3,4", "4 rows of 4 numbers")]
    [InlineData("1,2,3,4 / 2,2,3,4 / 3,2,3,4", "3 rows of 4 numbers")]
    [InlineData("1,2,3 / 4,5 / 7,8,9", "no value")]
    [InlineData("5,2,3 / NA,5,NA / 7,8,9 / 7,8,9", "4 rows")]
    [InlineData("0,5,18 / 4,5,6 / 7,8,9", "2 rows")]
    [InlineData("0-9,10-19,20+ / 1,2,3 / 4,5,6 / 7,8,9", "'0-9' is not a group")]
    [InlineData("# 0-9,10-19,20+ / 1,2,3 / 4,5,6 / 7,8,9", "'0-9' is not a group")]
    [InlineData("old,adult,child / 1,2,3 / 4,5,6 / 7,8,9", "'old' is not a group")]
    [InlineData("old,1,2,3 / adult,4,5,6 / child,7,8,9", "'old' is not a group")]
    [InlineData(",0-4,5-17,18+ / old,1,2,3 / adult,4,5,6 / child,7,8,9", "'old' is not a group")]
    [InlineData("age,0-4,5-17,18+ / 65,1,2,3 / 20,4,5,6 / 0,7,8,9", "'age' is not a group")]
    [InlineData(",0-4,5-17,18+ / \"(0,5]\",1,2,3 / \"(5,18]\",4,5,6 / 18+,7,8,9", "'(0,5]' is not a group")]
    [InlineData(",0-4 months,5-17,18+ / 0-4,1,2,3 / 5-17,4,5,6 / 18+,7,8,9", "'0-4 months' is not a group")]
    [InlineData(",0-4,17-May,18+ / 0-4,1,2,3 / 17-May,4,5,6 / 18+,7,8,9", "made a date of it")]
    [InlineData("V2,V1,V3 / 1,2,3 / 4,5,6 / 7,8,9", "'V2' is not a group")]
    [InlineData(",0-4,5-17,18+ / 3,1,2,3 / 1,4,5,6 / 2,7,8,9", "order is not known")]
    [InlineData(",0-4,5-17,18+,note / 0-4,1,5,2,3, / 5-17,4,5,6, / 18+,7,8,9,", "'note' is not a group")]
    [InlineData(",0-4,5-17,18-64 / 0-4,1,2,3 / 5-17,4,5,6 / 18-64,7,8,9", "'18-64' is not a group")]
    [InlineData("from,to,n / 0-4,0-4,#DIV/0! / 0-4,5-17,1 / 0-4,18+,1 / 5-17,5-17,1 / 5-17,18+,1 / 5-17,0-4,1 / 18+,0-4,1 / 18+,5-17,1 / 18+,18+,1", "not a number")]
    [InlineData("from,to,n / " + Pairs + " / 65+,0-4,1", "'65+' is not a group")]
    [InlineData("from,to,n / " + Pairs + " / 18+,0-4,1", "c[18+, 0-4] has a second row")]
    [InlineData("from,to,n / 0-4,0-4,1 / 0-4,5-17,1 / 0-4,18+,1 / 5-17,5-17,1 / 5-17,18+,1 / 18+,18+,1", "no row for c[5-17, 0-4]")]
    public void A_matrix_that_could_be_misread_is_refused(string table, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Load("c[a, b]", table)).Cause, StringComparison.Ordinal);

    [Fact]
    public void A_file_of_many_matrices_is_refused_with_advice_that_works()
    {
        var rows = from pair in Pairs.Split(" / ")
                   from place in Enumerable.Range(0, 900)
                   select $"P{place},{(place == 0 ? pair : pair + "1")}";
        var table = $"country,age_contactor,age_cotactee,mean_number_of_contacts / {string.Join(" / ", rows)}";
        const string Advice = "where = { \"country\" = \"P0\" }";

        Assert.Contains(Advice, Assert.Throws<InputException>(() => Load("c[a, b]", table)).Cause, StringComparison.Ordinal);
        Assert.Equal(Matrix, Values(Load("c[a, b]", table, Advice)));
    }

    [Theory]
    [InlineData(",2,1,3 / 1,2,1.5,3 / 3,8,7,9 / 2,5,4,6", "\"1\", \"2\", \"3\"")]
    [InlineData("from,to,n / 1,1,1.5 / 1,2,2 / 1,3,3 / 2,1,4 / 2,2,5 / 2,3,6 / 3,1,7 / 3,2,8 / 3,3,9", "\"1\", \"2\", \"3\"")]
    [InlineData(",young.adult,child,X65. / child,2,1.5,3 / young adult,5,4,6 / 65+,8,7,9", "\"child\", \"young adult\", \"65+\"")]
    [InlineData(",0-4,5-9,10-14 / \"[0,5)\",1.5,2,3 / \"[5,10)\",4,5,6 / \"[10,15)\",7,8,9", "\"0-5\", \"5-10\", \"10-15\"")]
    [InlineData(",<1,1-4,5-9 / 0-1,1.5,2,3 / 1-4,4,5,6 / 5-9,7,8,9", "\"under 1\", \"1 to 4\", \"5 to 9\"")]
    public void A_model_may_spell_its_groups_in_any_way(string table, string groups) =>
        Assert.Equal(Matrix, Values(Load("c[a, b]", table, groups: groups)));

    [Fact]
    public void A_row_for_each_element_serves_any_number_of_indices()
    {
        var rows = Pairs.Split(" / ").SelectMany(pair => new[] { $"work,{pair}0", $"home,{pair}" });

        var values = Values(Load("c[s, a, b]", $"setting,a,b,value / {string.Join(" / ", rows)}"));

        Assert.Equal([.. Matrix, 1.5, 20, 30, 40, 50, 60, 70, 80, 90], values);
    }

    [Theory]
    [InlineData("\"\",\"age\",\"people\" / \"1\",\"18+\",30 / \"2\",\"[0,5)\",10 / \"3\",\"[5,18)\",20", false)]
    [InlineData("\"x\" / \"18+\" 30 / \"0-4\" 10 / \"5-17\" 20", false)]
    [InlineData("people,age,remark / 30,18+,about / 10,0-4, / 20,5-17,", false)]
    [InlineData("Census, 2020 / country,age,2020 / UK,18+,30 / UK,0-4,10 / UK,5-17,20 / UK,Total,60 / Rounded, 2021", false)]
    [InlineData("18+,30 / 0-4,10 / 5-17,20", false)]
    [InlineData("lower.age.limit,population,year / 18,30,2020 / 0,10,2020 / 5,20,2020", false)]
    [InlineData("# people / ,X18.,X0.4,X5.17 / 1,30,10,20", false)]
    [InlineData("10 / 20 / 30", true)]
    [InlineData("10,20,30", true)]
    [InlineData("People by age / 10 / 20 / 30", true)]
    [InlineData("\"\",\"x\" / \"1\",10 / \"2\",20 / \"3\",30", true)]
    public void A_vector_is_read_too(string table, bool warns)
    {
        var spec = Load("c[a]", table);

        Assert.Equal([10, 20, 30], Values(spec));
        Assert.Equal(warns, spec.Warnings.Count > 0);
    }

    [Theory]
    [InlineData("age,c / 0,10 / 20,20 / 65,30", "'0' is not a group")]
    [InlineData(",age,c / 1,old,10 / 2,adult,20 / 3,child,30", "'old' is not a group")]
    [InlineData("age,men,women / 0-4,1,2 / 5-17,3,4 / 18+,5,6", "column = ")]
    [InlineData("age,people / 0-4,1,200 / 5-17,3,400 / 18+,5,600", "3 cells")]
    [InlineData("1,5 / 2,5 / 3,5", "'1' is not a group")]
    [InlineData("10 / 20", "2 rows")]
    [InlineData("10 / NA / 20 / 30", "4 rows")]
    public void A_vector_that_could_be_misread_is_refused(string table, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Load("c[a]", table)).Cause, StringComparison.Ordinal);

    private static IEnumerable<double> Values(SpecFile spec) => spec.Job.Grid.Select(setting => setting.Values.Single());

    private SpecFile Load(string array, string table, string keys = "", string groups = Ages)
    {
        folder.Write("c.csv", table.Replace(" / ", "\n", StringComparison.Ordinal));
        folder.Write("model.toml", $$"""
            time = "discrete"
            indices = { a = [{{groups}}], b = "a", s = ["home", "work"] }
            parameters = { "{{array}}" = { min = 0 } }
            states.X = { initial = 1, change = "0" }
            outputs.x = "X"
            """);
        return SpecFile.Load(folder.Write("spec.toml", $$"""
            model = "model.toml"
            simulate.until = 1
            arrays.c = { file = "c.csv"{{(keys is "" ? "" : $", {keys}")}} }
            """));
    }
}
