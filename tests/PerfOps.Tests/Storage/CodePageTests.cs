using System.Text;
using PerfOps.Storage;

namespace PerfOps.Tests.Storage;

public sealed class CodePageTests
{
    [Theory]
    [InlineData(1252, "Windows-1252", "Jürgen Größe, São João, crème brûlée – 5 €, “it’s” 20 °C")]
    [InlineData(1252, "Windows-1252", "Äpfel")]
    [InlineData(1252, "Windows-1252", "configuração")]
    [InlineData(1252, "Windows-1252", "Þórður á Ísafirði")]
    [InlineData(1250, "Windows-1250", "Łódź, Wrocław, Białystok, książka")]
    [InlineData(850, "IBM850", "Müller, Köln, Düsseldorf, café")]
    [InlineData(1251, "Windows-1251", "Иванов, Москва, главная страница")]
    [InlineData(1253, "Windows-1253", "Αθήνα, Θεσσαλονίκη, αρχική σελίδα")]
    [InlineData(1255, "Windows-1255", "ירושלים, תל אביב, דף הבית, חיפוש הזמנה")]
    [InlineData(1256, "Windows-1256", "القاهرة, الصفحة الرئيسية, تسجيل الدخول")]
    [InlineData(874, "Windows-874", "กรุงเทพมหานคร, หน้าแรก, เข้าสู่ระบบ")]
    [InlineData(20866, "KOI8-R", "Иванов, Москва, главная страница")]
    [InlineData(866, "CP866", "Иванов, Москва, главная страница")]
    [InlineData(936, "GBK", "查询订单, 用户登录")]
    [InlineData(932, "Shift_JIS", "ログイン, 注文の検索")]
    [InlineData(949, "EUC-KR", "로그인, 주문 검색, 장바구니")]
    [InlineData(950, "Big5", "查詢訂單, 使用者登入")]
    public void A_code_page_is_told_from_its_letters(int number, string name, string text)
    {
        var warnings = new List<string>();

        Assert.Equal($"name\n{text}", TextFile.From(In(number, $"name\r\n{text}"), "a.csv", warnings.Add));
        Assert.Contains($"read as {name}", Assert.Single(warnings));
    }

    [Fact]
    public void Too_few_letters_are_refused_in_a_feed_and_guessed_at_in_a_result()
    {
        var bytes = In(949, "name\n검색");

        Assert.Contains("a.csv line 2", Make.Refusal(() => TextFile.From(bytes, "a.csv", null)));
        Assert.StartsWith("name\n", TextFile.From(bytes, "a.csv", null, mayGuess: true));
    }

    [Theory]
    [InlineData("Windows-1250")]
    [InlineData("cp1250")]
    [InlineData("1250")]
    public void A_stated_code_page_beats_the_guess(string stated)
    {
        var bytes = In(1250, "Dvořák");

        Assert.Equal("Dvořák", CodePages.Of(bytes, stated).Encoding.GetString(bytes));
        Assert.Contains(CodePages.Variable, Make.Refusal(() => CodePages.Of(bytes, "klingon")));
    }

    [Theory]
    [InlineData(936, "查询", "timeStamp,elapsed,label,responseCode,success\n1760000000000,5,#,200,true\n")]
    [InlineData(932, "注文の検索", "series,run,value,unit\n#,1,5,ms\n")]
    [InlineData(
        20866,
        "поиск",
        """<?xml version="1.0" encoding="KOI8-R"?><testResults><sample t="1" s="true" lb="#"/></testResults>"""
    )]
    public void A_result_keeps_its_names(int number, string name, string file)
    {
        var result = Imports.Read(In(number, file.Replace("#", name)));

        Assert.Equal(name, result.Series[0].Name);
        Assert.Contains(result.Warnings, warning => warning.Contains("is not UTF-8"));
    }

    [Fact]
    public void Any_bytes_are_read_or_refused_in_our_words()
    {
        var random = new Random(1);
        for (var round = 0; round < 2000; round++)
        {
            var bytes = new byte[random.Next(1, 40)];
            random.NextBytes(bytes);

            Assert.True(
                Record.Exception(() => TextFile.From(bytes, "a", null, round % 2 == 0)) is null or PerfOpsException
            );
        }
    }

    private static byte[] In(int number, string text) =>
        CodePagesEncodingProvider.Instance.GetEncoding(number).GetBytes(text);
}
