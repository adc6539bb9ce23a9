# Makes the calls of a JSON file on Spreadsheet::WriteExcel or Excel::Writer::XLSX: writer-replay.pl CALLS OUTPUT
use strict;
use warnings;
use JSON::PP;

my ($input, $output) = @ARGV;
my $plan = decode_json(do { local (@ARGV, $/) = $input; <> });
my $book = $output =~ /xlsx$/
    ? do {
        require Excel::Writer::XLSX;
        my $font = { font => 'Arial', size => 10 };
        Excel::Writer::XLSX->new($output, { default_format_properties => $font });
    }
    : do { require Spreadsheet::WriteExcel; Spreadsheet::WriteExcel->new($output) };

sub revive {
    my ($value, $target) = @_;
    return [map { revive($_, $target) } @$value] if ref $value eq 'ARRAY';
    return $value unless ref $value eq 'HASH';
    return $book->add_format(%{ $value->{'$format'} }) if $value->{'$format'};
    return $target->store_formula($value->{'$stored'}) if $value->{'$stored'};
    return { map { $_ => revive($value->{$_}, $target) } keys %$value };
}

sub replay {
    my ($target, $calls) = @_;
    for (@$calls) {
        my ($method, @args) = @{ revive($_, $target) };
        $target->$method($method eq 'set_properties' ? %{ $args[0] } : @args);
    }
}

my @sheets = map { $book->add_worksheet($_->[0]) } @{ $plan->{sheets} };
replay($book, $plan->{book});
replay($sheets[$_], $plan->{sheets}[$_][1]) for 0 .. $#sheets;
$book->close;
